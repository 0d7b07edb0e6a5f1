# deploy/make-secrets HOST && kubectl apply -k deploy
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: jacobid

resources:
  - kubernetes/namespace.yaml
  - kubernetes/replicas.yaml
  - kubernetes/balancer.yaml
  # With a database of your own, drop this line and put its URL in secrets/database.env.
  - kubernetes/postgres.yaml

# Set newName to where you pushed the image.
images:
  - {name: jacobid, newName: jacobid, newTag: 1.2.0}

# Generated names end in a hash of the content, so a change rolls the pods that use it.
configMapGenerator:
  - {name: balancer, files: [haproxy.cfg]}
secretGenerator:
  - {name: api-keys, files: [secrets/api-keys]}
  - {name: database, envs: [secrets/database.env]}
  - {name: postgres, files: [secrets/postgres-password]}
  - {name: tls, files: [secrets/tls.pem]}
