# An example, and not part of the kustomization. Put in your host, class and certificate, then:
#   kubectl label namespace YOUR-CONTROLLERS-NAMESPACE downrun-http=allowed
#   kubectl apply -f deploy/k8s/ingress.yaml
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: downrun
  namespace: downrun
spec:
  # The controller must pass bodies of 64 MB, and must not buffer answers. Traefik does both by default.
  ingressClassName: traefik
  tls:
    - hosts: [downrun.example.org]
      secretName: downrun-ingress-tls
  rules:
    - host: downrun.example.org
      http:
        # Everything but /metrics and the probes, which need no token.
        paths:
          - {path: /, pathType: Exact, backend: {service: {name: downrun, port: {name: http}}}}
          - {path: /api, pathType: Prefix, backend: {service: {name: downrun, port: {name: http}}}}
          - {path: /certificates, pathType: Prefix, backend: {service: {name: downrun, port: {name: http}}}}
          - {path: /openapi, pathType: Prefix, backend: {service: {name: downrun, port: {name: http}}}}
          - {path: /sign-in, pathType: Exact, backend: {service: {name: downrun, port: {name: http}}}}
          - {path: /submit, pathType: Exact, backend: {service: {name: downrun, port: {name: http}}}}
          - {path: /change, pathType: Exact, backend: {service: {name: downrun, port: {name: http}}}}
          - {path: /sign-out, pathType: Exact, backend: {service: {name: downrun, port: {name: http}}}}
          - {path: /estimate, pathType: Exact, backend: {service: {name: downrun, port: {name: http}}}}
          - {path: /jobs, pathType: Prefix, backend: {service: {name: downrun, port: {name: http}}}}
