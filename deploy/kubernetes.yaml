# Two replicas on a PostgreSQL of yours. Change the lines marked CHANGE, make the secret, and apply this file:
#
#   kubectl create secret generic passkey-server \
#     --from-literal=database_url='postgres://user:password@host/database' --from-literal=secret_key="$(openssl rand -hex 32)"
#   kubectl apply -f deploy/kubernetes.yaml
apiVersion: v1
kind: ConfigMap
metadata:
  name: passkey-server
data:
  PASSKEY_VARIABLE_RP_ID: id.example.org # CHANGE
  PASSKEY_VARIABLE_TRUSTED_PROXIES: 10.0.0.0/8 # CHANGE to the network of the ingress controller's pods
  PASSKEY_VARIABLE_METRICS_LISTEN: http://*:9464
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: passkey-server
spec:
  replicas: 2
  # A new version migrates the database, and an old one must not write beside it. So all old pods stop first.
  strategy:
    type: Recreate
  selector:
    matchLabels:
      app.kubernetes.io/name: passkey-server
  template:
    metadata:
      labels:
        app.kubernetes.io/name: passkey-server
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "9464"
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      # Five seconds of preStop, then up to thirty of draining.
      terminationGracePeriodSeconds: 40
      securityContext:
        runAsNonRoot: true
        runAsUser: 1654
        fsGroup: 1654
        seccompProfile:
          type: RuntimeDefault
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: passkey-server
      containers:
        - name: server
          image: registry.example.org/passkey-server:1.0.0 # CHANGE to your build of deploy/Dockerfile
          envFrom:
            - configMapRef:
                name: passkey-server
          env:
            - name: PASSKEY_SECRETS_DIR
              value: /secrets
          ports:
            - name: http
              containerPort: 8080
            - name: metrics
              containerPort: 9464
          startupProbe:
            httpGet: { path: /health/live, port: http }
            periodSeconds: 1
            failureThreshold: 600 # The server listens only once it has migrated.
          livenessProbe:
            httpGet: { path: /health/live, port: http }
            timeoutSeconds: 5
          readinessProbe:
            httpGet: { path: /health/ready, port: http }
            periodSeconds: 5
            timeoutSeconds: 5
          lifecycle:
            # The ingress needs a moment to stop sending requests here.
            preStop:
              sleep: { seconds: 5 }
          resources:
            requests: { cpu: 100m, memory: 192Mi }
            limits: { memory: 384Mi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - name: secrets
              mountPath: /secrets
              readOnly: true
      volumes:
        - name: secrets
          secret:
            secretName: passkey-server
            defaultMode: 0440
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: passkey-server
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: passkey-server
---
# Other pods have addresses in trusted_proxies too. This keeps them from the server, so that only the ingress names a client's address.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: passkey-server
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: passkey-server
  policyTypes: [Ingress]
  ingress:
    - from:
        - namespaceSelector:
            matchLabels:
              kubernetes.io/metadata.name: ingress-nginx # CHANGE to the ingress controller's namespace
      ports:
        - port: http
    - ports:
        - port: metrics
---
apiVersion: v1
kind: Service
metadata:
  name: passkey-server
spec:
  selector:
    app.kubernetes.io/name: passkey-server
  ports:
    - name: http
      port: 80
      targetPort: http
---
apiVersion: networking.k8s.io/v1
kind: Ingress
metadata:
  name: passkey-server
spec:
  tls:
    - hosts: [id.example.org] # CHANGE
      secretName: passkey-server-tls # CHANGE to the secret with the domain's certificate
  rules:
    - host: id.example.org # CHANGE
      http:
        paths:
          - path: /
            pathType: Prefix
            backend:
              service:
                name: passkey-server
                port:
                  name: http
