apiVersion: v1
kind: Namespace
metadata:
  name: jacobid
  labels:
    pod-security.kubernetes.io/enforce: restricted
