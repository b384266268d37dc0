# MS Confirm for a whole laboratory. docs/operation.md says what belongs in .env.
# The two passwords become part of URLs, so use only letters and digits in them.
name: msconfirm

x-application: &application
  build: .
  init: true
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  env_file: .env
  environment:
    DATABASE_URL: postgresql://msconfirm:${POSTGRES_PASSWORD:?set it in .env}@database:5432/msconfirm
    REDIS_URL: redis://:${REDIS_PASSWORD:?set it in .env}@redis:6379/0
    MSCONFIRM_DATA: /data
  volumes:
    - files:/data
    - backup:/backup
    - conversions:/conversions
  depends_on:
    migrate: { condition: service_completed_successfully }
    redis: { condition: service_healthy }

x-timing: &timing
  interval: 30s
  timeout: 20s
  start_period: 30s
  retries: 3

services:
  migrate:
    <<: *application
    command: [msconfirm, migrate, --no-input]
    restart: "no"
    depends_on:
      database: { condition: service_healthy }

  web:
    <<: *application
    command: [gunicorn, "labsite.wsgi", "--bind=0.0.0.0:8000", "--workers=2", "--threads=8", "--timeout=120"]
    ports:
      - "${MSCONFIRM_LISTEN:-127.0.0.1:8000}:8000"
    healthcheck:
      <<: *timing
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/healthz', timeout=15)"]

  worker: # for more workers: docker compose up -d --scale worker=3
    <<: *application
    command: [msconfirm, worker]
    stop_grace_period: 20s
    healthcheck:
      <<: *timing
      test: [CMD, msconfirm, health, --only, worker]

  scheduler:
    <<: *application
    command: [msconfirm, scheduler]
    healthcheck:
      <<: *timing
      test: [CMD, msconfirm, health, --only, scheduler]

  # Optional: docker compose --profile converter up -d. By using this image you accept the licences of the instrument
  # vendors' libraries in it: https://proteowizard.sourceforge.io/licenses.html
  converter:
    profiles: [converter]
    image: proteowizard/pwiz-skyline-i-agree-to-the-vendor-licenses
    init: true
    restart: unless-stopped
    user: "10001"
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    network_mode: none
    command: [sh, /service.sh, /conversions]
    environment:
      HOME: /tmp
    tmpfs:
      - /mywineprefix:uid=10001,exec
    volumes:
      - ./confirm_app/conversion/service.sh:/service.sh:ro
      - conversions:/conversions
    depends_on:
      migrate: { condition: service_completed_successfully }
    healthcheck:
      <<: *timing
      test: [CMD, sh, -c, "! flock -n /conversions/service.lock true"]

  database:
    image: postgres:15
    restart: unless-stopped
    user: postgres
    shm_size: 256mb
    environment:
      POSTGRES_USER: msconfirm
      POSTGRES_DB: msconfirm
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      <<: *timing
      interval: 5s
      test: [CMD, pg_isready, --host=127.0.0.1, --port=5432, --username=msconfirm]

  redis: # carries only wake-up messages, so it keeps nothing on disk
    image: redis:7
    restart: unless-stopped
    user: redis
    command: [redis-server, --port, "6379", --save, "", --requirepass, "${REDIS_PASSWORD:?set it in .env}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set it in .env}
    healthcheck:
      <<: *timing
      interval: 5s
      test: [CMD, redis-cli, -e, -p, "6379", ping]

volumes:
  files:
  database:
  backup:
  conversions:
