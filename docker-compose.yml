# Choose two passwords once, start, and find the sign-in link in the server's log:
#
#   printf 'POSTGRES_PASSWORD=%s\nREDIS_PASSWORD=%s\n' $(openssl rand -hex 24) $(openssl rand -hex 24) > .env
#   docker compose up --build --detach --wait
#   docker compose logs server
#
# The passwords go into URLs, so keep them to letters and digits. Other settings go into .env too. To back up:
#
#   docker compose exec server stresscube backup /data/today.backup
#   docker compose cp server:/data/today.backup .

x-stresscube: &stresscube
  build: .
  init: true
  restart: unless-stopped
  read_only: true
  # Uploads wait here until they are read.
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  # Both commands end within 25 seconds of SIGTERM.
  stop_grace_period: 30s
  logging: { driver: local }

# A setting with no value is passed on only if you set it.
x-settings: &settings
  STRESSCUBE_DATABASE_URL: postgresql://stresscube:${POSTGRES_PASSWORD:?Set it in .env}@postgres/stresscube
  STRESSCUBE_BROKER_URL: redis://:${REDIS_PASSWORD:?Set it in .env}@redis:6379/0
  STRESSCUBE_LOG_FORMAT:
  STRESSCUBE_LOG_LEVEL:
  STRESSCUBE_THREADS:
  STRESSCUBE_JOB_TIMEOUT:
  STRESSCUBE_SPLIT_SECONDS:

services:
  # Its health check is the image's own.
  server:
    <<: *stresscube
    environment:
      <<: *settings
      STRESSCUBE_PUBLIC_URL: ${STRESSCUBE_PUBLIC_URL:-http://127.0.0.1:8000}
      # The name by which other containers, such as a Prometheus, reach it.
      STRESSCUBE_ALLOWED_HOSTS: server,${STRESSCUBE_ALLOWED_HOSTS:-}
      STRESSCUBE_ADMIN_TOKEN:
      STRESSCUBE_JOBS_PER_USER:
      STRESSCUBE_KEEP_SCENARIOS_DAYS:
      STRESSCUBE_SIGN_IN_HOURS:
      STRESSCUBE_OIDC_ISSUER:
      STRESSCUBE_OIDC_CLIENT_ID:
      STRESSCUBE_OIDC_CLIENT_SECRET:
      STRESSCUBE_OIDC_ROLE:
      FORWARDED_ALLOW_IPS:
    # To serve other machines, put a TLS proxy in front and set STRESSCUBE_PUBLIC_URL.
    ports: ["127.0.0.1:8000:8000"]
    volumes: ["server-data:/data"]
    depends_on:
      postgres: { condition: service_healthy }
      redis: { condition: service_healthy }

  # Shares no disk with the server. For more: docker compose up --detach --scale worker=4
  worker:
    <<: *stresscube
    command: [worker]
    environment: *settings
    healthcheck:
      test:
        - CMD-SHELL
        - CELERY_BROKER_URL="$$STRESSCUBE_BROKER_URL" celery inspect ping -d "celery@$$(hostname)" --timeout 5
      interval: 30s
      timeout: 20s
      start_period: 60s
    # The server brings the database up to date before it reports ready.
    depends_on:
      server: { condition: service_healthy }

  postgres:
    image: postgres:15
    restart: unless-stopped
    security_opt: ["no-new-privileges:true"]
    environment:
      POSTGRES_USER: stresscube
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set it in .env}
    volumes: ["postgres-data:/var/lib/postgresql/data"]
    healthcheck:
      # Over TCP, because the image's set-up runs a passing server on the socket alone.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, stresscube]
      interval: 5s
      timeout: 5s
      start_period: 60s

  # Keeps nothing on disk: a job's row in Postgres is the truth, and its message only a wake-up.
  redis:
    image: redis:7
    restart: unless-stopped
    user: redis
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    command: [redis-server, --save, "", --requirepass, "${REDIS_PASSWORD:?Set it in .env}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?Set it in .env}
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 5s
      timeout: 5s

volumes:
  server-data:
  postgres-data:
