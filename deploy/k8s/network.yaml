apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: silo
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: downrun-silo
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels:
              app.kubernetes.io/name: downrun-silo
      ports:
        - port: silo
    - from:
        - podSelector:
            matchLabels:
              app.kubernetes.io/name: downrun-client
      ports:
        - port: gateway
        - port: http
    # Give this label to the namespaces of Prometheus and of an ingress controller.
    - from:
        - namespaceSelector:
            matchLabels:
              downrun-http: allowed
      ports:
        - port: http
