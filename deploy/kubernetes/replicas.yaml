apiVersion: apps/v1
kind: Deployment
metadata:
  name: replicas
spec:
  # The autoscaler owns the number of replicas.
  selector:
    matchLabels: {app: jacobid}
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  # The balancer finds a new pod through DNS, whose answers are cached for up to 30 s.
  minReadySeconds: 35
  template:
    metadata:
      labels: {app: jacobid}
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "8080"
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      # The drain, and up to 7 s for the last requests.
      terminationGracePeriodSeconds: 70
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app: jacobid}
      containers:
        - name: jacobid
          image: jacobid
          env:
            - {name: JACOBID_API_KEYS_FILE, value: /run/keys/api-keys}
            - {name: JACOBID_DRAIN, value: "60"}
          envFrom:
            - secretRef: {name: database}
          ports:
            - {name: http, containerPort: 8080}
          # The daemon reads both limits, and sizes its threads and its memory budget by them.
          resources:
            requests: {cpu: "2", memory: 4Gi}
            limits: {cpu: "2", memory: 4Gi}
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 1
            failureThreshold: 60
          # /healthz holds while the database is down, which no restart of a replica would cure.
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 10
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 2
            timeoutSeconds: 2
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: keys, mountPath: /run/keys, readOnly: true}
      volumes:
        - name: keys
          secret: {secretName: api-keys}
---
# One address for each pod. A draining pod stays listed, or the balancer would cut its requests.
apiVersion: v1
kind: Service
metadata:
  name: replicas
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector: {app: jacobid}
  ports:
    - {name: http, port: 8080, targetPort: http}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: replicas
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: replicas}
  minReplicas: 3
  # Each takes up to 10 of the database's connections.
  maxReplicas: 12
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 70}
  # A job that outlasts its replica's drain has to move, so replicas leave slowly.
  behavior:
    scaleDown:
      stabilizationWindowSeconds: 600
      policies:
        - {type: Pods, value: 1, periodSeconds: 120}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: replicas
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: jacobid}
