# Submits one number, and prints the proof's id. Not part of the kustomization: use kubectl create -f.
# It needs a submitter's token: kubectl -n downrun create secret generic downrun-token --from-file token=FILE
apiVersion: batch/v1
kind: Job
metadata:
  generateName: prove-
  namespace: downrun
spec:
  # Submitting a number again joins its proof, so a retry is harmless.
  backoffLimit: 6
  ttlSecondsAfterFinished: 86400
  template:
    metadata:
      labels:
        app.kubernetes.io/name: downrun-client
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 1654
        runAsGroup: 1654
        fsGroup: 1654
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: prove
          image: downrun:1.2.0-dev
          command: [downrun]
          args: [prove, "10^299+669", --detach, --json, "--server=http://silos:8080", --insecure]
          env:
            - name: DOWNRUN_TOKEN
              valueFrom:
                secretKeyRef: {name: downrun-token, key: token}
          resources:
            requests: {cpu: 250m, memory: 256Mi}
            limits: {memory: 1Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: tmp
          emptyDir: {}
