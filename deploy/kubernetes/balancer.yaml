apiVersion: apps/v1
kind: Deployment
metadata:
  name: balancer
spec:
  replicas: 2
  selector:
    matchLabels: {app: balancer}
  template:
    metadata:
      labels: {app: balancer}
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "8404"
    spec:
      automountServiceAccountToken: false
      terminationGracePeriodSeconds: 30
      securityContext:
        runAsNonRoot: true
        runAsUser: 99
        seccompProfile: {type: RuntimeDefault}
      affinity:
        podAntiAffinity:
          preferredDuringSchedulingIgnoredDuringExecution:
            - weight: 100
              podAffinityTerm:
                topologyKey: kubernetes.io/hostname
                labelSelector:
                  matchLabels: {app: balancer}
      containers:
        - name: haproxy
          image: haproxy:2.6
          env:
            # In full, as HAProxy searches no domains.
            - {name: REPLICAS, value: "replicas.jacobid.svc.cluster.local:8080"}
            - {name: CERTIFICATE, value: /run/tls/tls.pem}
            - {name: PUBLIC, value: ":8443"}
            - {name: INTERNAL, value: ":8404"}
          ports:
            - {name: https, containerPort: 8443}
            - {name: internal, containerPort: 8404}
          resources:
            requests: {cpu: 250m, memory: 256Mi}
            limits: {memory: 1Gi}
          livenessProbe:
            httpGet: {path: /healthz, port: internal}
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /healthz, port: internal}
            initialDelaySeconds: 3
            periodSeconds: 2
          # It goes on accepting until the Service has stopped sending.
          lifecycle:
            preStop:
              exec: {command: [sleep, "5"]}
          securityContext:
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
            readOnlyRootFilesystem: true
          volumeMounts:
            - {name: configuration, mountPath: /usr/local/etc/haproxy, readOnly: true}
            - {name: tls, mountPath: /run/tls, readOnly: true}
      volumes:
        - name: configuration
          configMap: {name: balancer}
        - name: tls
          secret: {secretName: tls}
---
apiVersion: v1
kind: Service
metadata:
  name: balancer
spec:
  type: LoadBalancer
  selector: {app: balancer}
  ports:
    - {name: https, port: 443, targetPort: https}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: balancer
spec:
  minAvailable: 1
  selector:
    matchLabels: {app: balancer}
