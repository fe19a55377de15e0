# Put POSTGRES_PASSWORD and WINDRAM_API_KEY in .env first; docs/operations.md shows how.

x-windram: &windram
  build: .
  init: true
  volumes:
    - kernels:/home/windram/.cache

x-settings: &settings
  WINDRAM_DATABASE_URL: postgresql://windram@postgres/windram
  # Apart from the URL, so that any characters will do.
  PGPASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}
  WINDRAM_WEBHOOK_ORIGINS: ${WINDRAM_WEBHOOK_ORIGINS:-}

x-after-migration: &after-migration
  migrate:
    condition: service_completed_successfully

services:
  postgres:
    image: postgres:17
    restart: unless-stopped
    command: ["postgres", "-c", "max_connections=300"]
    environment:
      POSTGRES_USER: windram
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      # Over TCP: while the image sets up a new volume, its temporary server answers on the socket only.
      test: ["CMD", "pg_isready", "--host=127.0.0.1", "--username=windram"]
      interval: 2s
      retries: 30

  migrate:
    <<: *windram
    command: ["migrate"]
    environment: *settings
    healthcheck:
      disable: true
    depends_on:
      postgres:
        condition: service_healthy

  api:
    <<: *windram
    restart: unless-stopped
    command: ["serve", "--host", "0.0.0.0", "--port", "8000", "--workers", "0"]
    environment:
      <<: *settings
      WINDRAM_API_KEY: ${WINDRAM_API_KEY:?set WINDRAM_API_KEY in .env}
      WINDRAM_ROOT_PATH: ${WINDRAM_ROOT_PATH:-}
      WINDRAM_CORS_ORIGINS: ${WINDRAM_CORS_ORIGINS:-}
    ports:
      - ${WINDRAM_PUBLISH:-127.0.0.1:8000}:8000
    stop_grace_period: 30s
    depends_on: *after-migration

  worker:
    <<: *windram
    restart: unless-stopped
    command: ["worker"]
    environment:
      <<: *settings
      # So that a change of this key ends the webhooks that it made.
      WINDRAM_API_KEY: ${WINDRAM_API_KEY:?set WINDRAM_API_KEY in .env}
      WINDRAM_JOB_RETENTION_DAYS: ${WINDRAM_JOB_RETENTION_DAYS:-}
    healthcheck:
      disable: true
    deploy:
      replicas: 2
    depends_on: *after-migration

volumes:
  postgres:
  kernels:
