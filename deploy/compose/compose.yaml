# One silo and its workers. From this folder:
#   docker compose up --build --detach --scale worker=3
#   docker compose exec silo downrun prove '10^999+7' --server /invitation/team.json
name: downrun
services:
  silo:
    image: downrun
    build: ../..
    command: [--http-address=0.0.0.0, --invite=/invitation/team.json, --invite-host=silo, --invite-trusted]
    environment:
      DOWNRUN_THREADS: ${SILO_THREADS:-2}
    # The status page, under TLS with the silo's own certificate.
    ports: ["127.0.0.1:8080:8080"]
    volumes: [data:/data, invitation:/invitation]
    stop_grace_period: 30s
    restart: unless-stopped
  worker:
    image: downrun
    pull_policy: never
    entrypoint: [downrun]
    command: [work, --server=/invitation/team.json]
    environment:
      DOWNRUN_THREADS: ${WORKER_THREADS:-2}
    volumes: [invitation:/invitation:ro]
    depends_on: [silo]
    restart: unless-stopped
volumes:
  data:
  invitation:
