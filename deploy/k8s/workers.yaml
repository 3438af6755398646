# Workers, which scale apart from the silos, and to zero. Not part of the kustomization, since they need a token:
#   kubectl -n downrun exec deployment/silo -- downrun-silo create-token pods --role trusted-worker |
#     kubectl -n downrun create secret generic downrun-worker-token --from-file token=/dev/stdin
#   kubectl apply -f deploy/k8s/workers.yaml
#   kubectl -n downrun scale deployment/worker --replicas 20
# They reach the silos in the clear. If others can read the pods' network, use an https:// URL, or the role worker.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: worker
  namespace: downrun
spec:
  selector:
    matchLabels:
      app.kubernetes.io/name: downrun-worker
  template:
    metadata:
      labels:
        app.kubernetes.io/name: downrun-worker
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 1654
        runAsGroup: 1654
        fsGroup: 1654
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: worker
          image: downrun:1.2.0-dev
          command: [downrun]
          args: [work, "--server=http://downrun:8080", --insecure, --data=/data]
          env:
            - name: DOWNRUN_TOKEN
              valueFrom:
                secretKeyRef: {name: downrun-worker-token, key: token}
            - name: DOWNRUN_THREADS
              valueFrom:
                resourceFieldRef: {resource: requests.cpu}
          resources:
            requests: {cpu: "2", memory: 2Gi}
            limits: {memory: 4Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: data, mountPath: /data}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: data
          emptyDir: {}
        - name: tmp
          emptyDir: {}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: silo-for-workers
  namespace: downrun
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: downrun-silo
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels:
              app.kubernetes.io/name: downrun-worker
      ports:
        - port: http
