apiVersion: apps/v1
kind: Deployment
metadata:
  name: silo
spec:
  # The autoscaler sets the replicas, and may ask for more than the nodes hold. A rolling update counts the pods that
  # find no room as unavailable, and would wait for them for ever. Stopping all first also keeps two versions apart.
  strategy:
    type: Recreate
  selector:
    matchLabels:
      app.kubernetes.io/name: downrun-silo
  template:
    metadata:
      labels:
        app.kubernetes.io/name: downrun-silo
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "8080"
    spec:
      # 25 seconds to drain and leave, and time to flush telemetry.
      terminationGracePeriodSeconds: 45
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 1654
        runAsGroup: 1654
        fsGroup: 1654
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: silo
          image: downrun
          args:
            - --address=$(POD_IP)
            # kubectl port-forward connects to the pod's loopback.
            - --http-address=$(POD_IP),127.0.0.1
            # An Ingress ends TLS before this port.
            - --http-insecure
            - --data=/data
            - --log-format=json
          env:
            - name: POD_IP
              valueFrom:
                fieldRef: {fieldPath: status.podIP}
            # Without a CPU limit the silo would count all the cores of its node.
            - name: DOWNRUN_THREADS
              valueFrom:
                resourceFieldRef: {resource: requests.cpu}
            - name: DOWNRUN_CLUSTER
              valueFrom:
                secretKeyRef: {name: downrun-database, key: connection}
            - {name: PGSSLROOTCERT, value: /database/ca.crt}
          ports:
            - {name: silo, containerPort: 11111}
            - {name: gateway, containerPort: 30000}
            - {name: http, containerPort: 8080}
          # No CPU limit: throttling delays the probes by which silos judge each other.
          resources:
            requests: {cpu: "2", memory: 2Gi}
            limits: {memory: 4Gi}
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 10
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 5
            timeoutSeconds: 5
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: database, mountPath: /database, readOnly: true}
            - {name: data, mountPath: /data}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: database
          secret:
            secretName: downrun-database
            items: [{key: ca.crt, path: ca.crt}]
        - name: data
          emptyDir: {}
        - name: tmp
          emptyDir: {}
---
# Headless: a console must know each gateway by the address that the silo itself gives.
apiVersion: v1
kind: Service
metadata:
  name: silos
spec:
  clusterIP: None
  selector:
    app.kubernetes.io/name: downrun-silo
  ports:
    - {name: gateway, port: 30000, targetPort: gateway}
    - {name: http, port: 8080, targetPort: http}
---
# For an Ingress, or kubectl port-forward. Any silo answers for the whole cluster.
apiVersion: v1
kind: Service
metadata:
  name: downrun
spec:
  selector:
    app.kubernetes.io/name: downrun-silo
  ports:
    - {name: http, port: 8080, targetPort: http}
