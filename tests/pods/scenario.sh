# The test itself. `run` starts it as the first process of its namespaces, in a folder with the programs, the images and the manifests.
set -euo pipefail

# Its proof must outlast all the harms.
lasting=10^1999+7321
patience=120
silos=app.kubernetes.io/name=downrun-silo

fail() { echo "FAILED: $*" >&2; exit 1; }
say() { echo "== $* (at $SECONDS s)"; }

# until_true WHAT COMMAND...
until_true() {
  local deadline=$((SECONDS + patience))
  until "${@:2}" >logs/last.log 2>&1; do
    ((SECONDS < deadline)) || fail "waited in vain for $1: $(tail -n 3 logs/last.log)"
    sleep 0.5
  done
}

keep_logs() {
  kubectl get pods,events -o wide --request-timeout 5s >logs/objects.log 2>&1 || true
  cp -rL /var/log/pods logs/ 2>/dev/null || true
}

has_ready() { [[ $(kubectl get deployment/silo -o 'jsonpath={.status.readyReplicas}') == "$1" ]]; }
has_pods() { [[ $(kubectl get pods -l $silos -o name "${@:2}" | wc -l) == "$1" ]]; }
logs_have() { kubectl logs --tail -1 -l $silos | grep "$1"; }
has_database() { kubectl wait --for condition=Ready pod/postgres-0 --timeout 1s; }

accepted_by_pari() {
  [[ $(echo "c = read(\"$1\"); print(c[1][1] == $2 && primecertisvalid(c))" | gp -q -f -s 500M -D threadsize=100M) == 1 ]] ||
    fail "PARI does not accept $1"
}

# The manifests as they are, but with requests that leave the node room for three silos and the database, or for four silos.
apply() {
  local cores
  cores=$(kubectl get node/node -o 'jsonpath={.status.allocatable.cpu}')
  cat >>k8s/kustomization.yaml <<END
patches:
  - target: {kind: Deployment}
    patch: |
      - {op: replace, path: /spec/template/spec/containers/0/resources/requests, value: {cpu: $(((cores * 1000 - 100) / 4))m, memory: 256Mi}}
      - {op: replace, path: /spec/template/spec/containers/0/env/1, value: {name: DOWNRUN_THREADS, value: "1"}}
END
  kubectl apply -k k8s
  k8s/secrets.sh secrets | kubectl apply --server-side -f -
  kubectl apply -f k8s/ingress.yaml
}

check_first_start() {
  until_true "a silo that says why it is not ready" logs_have "waiting for the database"
  add_volume
  until_true "two ready silos" has_ready 2
  [[ $(kubectl get pods -l $silos -o 'jsonpath={..restartCount}') == "0 0" ]] || fail "a silo restarted while it waited"
  [[ $(stat -L -c %a /var/lib/kubelet/pods/*/volumes/kubernetes.io~secret/tls/tls.key | sort -u) == 440 ]] || fail "others can read tls.key"
}

# kubectl's forwarding ends with its pod.
forward() { while :; do kubectl port-forward service/downrun 8080 || sleep 0.5; done; }

check_way_in() {
  DOWNRUN_TOKEN=$(kubectl exec deployment/silo -- downrun-silo create-token outsider --role submitter)
  export DOWNRUN_TOKEN DOWNRUN_SERVER=http://localhost:8080
  kubectl create secret generic downrun-token --from-literal "token=$DOWNRUN_TOKEN"
  serve forward forward
  downrun prove "10^999+7" --server $DOWNRUN_SERVER --format pari -o console.gp 2>logs/prove.log
  accepted_by_pari console.gp "10^999+7"

  # The manual's own commands, which would otherwise find the proof done.
  downrun delete --finished
  sed -n '/^id=$(curl/,/^```/p' http.md | sed '$d' >curl.sh
  bash -e curl.sh >logs/curl.log
  accepted_by_pari proof.gp "10^999+7"
}

# Logs the time, the steps and the driver of the proof, from any silo that answers.
observe() {
  while sleep 0.25; do
    job=$(curl -sf --max-time 1 -H "Authorization: Bearer $DOWNRUN_TOKEN" "http://silos.downrun.svc.cluster.local:8080/api/jobs/$id") || continue
    if [[ $job =~ \"steps\":([0-9]+).*\"silo\":\"([0-9.]+) ]]; then echo "$EPOCHREALTIME ${BASH_REMATCH[*]:1}"; fi
  done
}

latest() { tail -n 1 logs/steps.log | cut -d' ' -f"$1"; }
has_steps() { (($(latest 2) >= $1)); }
pod_at() { kubectl get pods -l $silos --field-selector "status.podIP$1" -o name; }

# The process of a silo that drives the proof (=), or that does not (!=).
process_of() {
  for arguments in $(grep -l -a -e --address= /proc/[0-9]*/cmdline 2>/dev/null); do
    address=$(tr '\0' '\n' <"$arguments" | sed -n 's/^--address=\([0-9]\)/\1/p') || continue
    if [[ -n $address ]] && test "$address" "$1" "$(latest 3)"; then
      cut -d/ -f3 <<<"$arguments"
      return
    fi
  done
  fail "no such silo"
}

# harm NAME COMMAND...: the command returns when the harm is done. Notes the longest time between two steps from before it to after it.
harm() {
  say "$1"
  local first
  first=$(latest 2)
  "${@:2}"
  sleep 1
  until_true "two more steps; if the proof is done, it is too small for this machine" has_steps $(($(latest 2) + 2))
  awk -v name="$1" -v first="$first" '
    $2 > steps { if ($2 > first && $1 - time > longest) longest = $1 - time; steps = $2; time = $1 }
    END { printf "%5.1f s  %s\n", longest, name }' logs/steps.log >>logs/pauses.log
}

nothing() { sleep 5; }
scale() { kubectl scale deployment/silo --replicas "$1" && until_true "$2 silos" has_ready "$2"; }
scale_down() { scale 2 2 && until_true "the others to end" has_pods 2; }
delete_driver() { kubectl delete "$(pod_at "=$(latest 3)")"; }
kill_silo() { kill -KILL "$(process_of "$1")"; }
delete_database() { kubectl delete pod/postgres-0 && until_true "the database" has_database; }

# As when its node is lost: connections stay open, and nothing answers.
freeze_driver() {
  local frozen address
  frozen=$(process_of =)
  address=$(latest 3)
  kill -STOP "$frozen"
  has_moved() { [[ $(latest 3) != "$address" ]]; }
  until_true "another driver" has_moved
  kill -CONT "$frozen"
}

roll_out() {
  local old
  mapfile -t old < <(kubectl get pods -l $silos -o name)
  kubectl rollout restart deployment/silo
  kubectl wait --for delete "${old[@]}" --timeout "${patience}s"
  until_true "three new silos" has_ready 3
}

crowd_out_database() {
  kubectl scale statefulset/postgres --replicas 0
  until_true "silos to take the database's room" has_pods 4 --field-selector spec.nodeName=node
  kubectl scale statefulset/postgres --replicas 1
  until_true "the database to push a silo aside" has_database
}

# A console inside the cluster, which knows the silos only by their service's name.
watch_inside() {
  sed -e "s/args: \[prove, [^,]*, --detach,/args: [watch, \"$id\",/" -e 's/cpu: 250m/cpu: 10m/' -e 's/backoffLimit: 6/backoffLimit: 0/' \
    k8s/prove-job.yaml | kubectl create -f - -o name
}

source pods/node.sh
trap keep_logs EXIT
say "Starting a node"
start_node
say "Applying the manifests"
apply >logs/apply.log
check_first_start
say "Proving from outside"
check_way_in

id=$(downrun prove $lasting --format pari --detach | cut -d' ' -f1)
serve steps observe
inside=$(watch_inside)
downrun watch "$id" >logs/watch.log 2>&1 &
outside=$!
until_true "the first steps" has_steps 2

harm "nothing" nothing
harm "scaling to more silos than fit" scale 6 3
harm "a rollout, with pods that find no room" roll_out
harm "the driving pod is deleted" delete_driver
until_true "three silos" has_ready 3
harm "a working silo is killed" kill_silo !=
until_true "three silos" has_ready 3
harm "the driving silo is killed" kill_silo =
until_true "three silos" has_ready 3
harm "the driving silo freezes" freeze_driver
harm "the database's pod is deleted" delete_database
harm "silos take the database's room" crowd_out_database
harm "scaling down" scale_down

say "Waiting for the proof"
wait $outside || fail "the watch from outside: $(tail -n 3 logs/watch.log)"
kubectl wait --for condition=Complete "$inside" --timeout "${patience}s" || fail "the watch inside: $(kubectl logs "$inside" | tail -n 3)"
awk '$2 < steps { exit 1 } { steps = $2 }' logs/steps.log || fail "a step was lost"
downrun export "$id" -o lasting.gp
accepted_by_pari lasting.gp $lasting

say "Passed. The longest time between two steps:"
cat logs/pauses.log
