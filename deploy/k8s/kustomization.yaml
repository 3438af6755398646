apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: downrun
resources:
  - namespace.yaml
  - silos.yaml
  - scaling.yaml
  - network.yaml
  # Leave this out to use a database of your own.
  - postgres.yaml
images:
  # Name the image that you built from the Dockerfile, here, in prove-job.yaml and in workers.yaml.
  - name: downrun
    newName: downrun
    newTag: 1.2.0-dev
