apiVersion: apps/v1
kind: Deployment
metadata:
  name: platen
spec:
  # The autoscaler sets the number of replicas.
  selector:
    matchLabels: {app: platen}
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  template:
    metadata:
      labels: {app: platen}
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "8080"
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 35
      securityContext:
        runAsNonRoot: true
        fsGroup: 65532
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: platen
          image: platen:0.1.0 # build it, push it to your registry and name it here
          ports:
            - {name: http, containerPort: 8080}
          env:
            - {name: PLATEN_LOG_FORMAT, value: json}
            - {name: PLATEN_FAIL_ON_ERROR, value: "true"}
            # Requests still arrive for a moment after SIGTERM, until the Service drops the pod.
            - {name: PLATEN_DRAIN_DELAY, value: "5"}
            - {name: PLATEN_SPOOL_DIR, value: /spool}
            - {name: PLATEN_MAX_BATCH, value: 1GiB}
            # Two workers, two pool threads and the buffered bodies fit in the memory limit below.
            - {name: PLATEN_MAX_MEMORY, value: 128MiB}
            - {name: PLATEN_MAX_OUTPUT, value: 16MiB}
            - {name: PLATEN_MAX_BUFFERED, value: 64MiB}
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 2
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 10
            timeoutSeconds: 5
          resources:
            requests: {cpu: 250m, memory: 64Mi}
            limits: {cpu: "2", memory: 768Mi}
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
          volumeMounts:
            # No subPath: Kubernetes does not update such mounts.
            - {name: templates, mountPath: /templates, readOnly: true}
            - {name: spool, mountPath: /spool}
      volumes:
        - name: templates
          configMap: {name: platen-templates}
        - name: spool
          emptyDir: {sizeLimit: 2Gi}
