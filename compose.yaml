# Put APP_KEY, APP_URL, MAIL_HOST and DB_PASSWORD in .env, then: docker compose up -d --build
x-required: ${DB_PASSWORD?Set DB_PASSWORD in .env}

x-app: &app
  build: .
  init: true
  # Otherwise Compose expands each $ in a value. ENV_FILE_FORMAT has the app take off the quotes and comments.
  env_file: [{ path: .env, format: raw }]
  environment:
    ENV_FILE_FORMAT: raw
    APP_ENV: production
    HOST: 0.0.0.0
    PORT: "3000"
    STORAGE_DIR: /app/storage
    DB_DRIVER: mysql
    DB_HOST: database
    DB_NAME: app
    DB_USER: app
    # A proxy on this machine reaches the container from Docker's own network.
    TRUSTED_PROXIES: ${TRUSTED_PROXIES:-172.16.0.0/12,192.168.0.0/16}
  volumes: ["storage:/app/storage"]
  restart: unless-stopped
  depends_on:
    migrate: { condition: service_completed_successfully }

services:
  web:
    <<: *app
    command: node bootstrap.ts serve
    ports: ["127.0.0.1:3000:3000"]
    stop_grace_period: 40s

  worker:
    <<: *app
    command: node bootstrap.ts queue:work --concurrency 5
    healthcheck: { disable: true }
    stop_grace_period: 630s

  scheduler:
    <<: *app
    command: node bootstrap.ts schedule:work
    healthcheck: { disable: true }
    stop_grace_period: 630s

  migrate:
    <<: *app
    command: node bootstrap.ts migrate
    healthcheck: { disable: true }
    restart: "no"
    depends_on:
      database: { condition: service_healthy }

  # Hands DB_PASSWORD to the database in a file, so that both have it as it was typed.
  database-password:
    <<: *app
    user: root
    command:
      - node
      - --input-type=module
      - --eval
      - |
        import { writeFileSync } from "node:fs";
        import { Env } from "#framework/config";
        const password = new Env(process.env).secret("DB_PASSWORD");
        if (!password) throw new Error("Set DB_PASSWORD in .env");
        writeFileSync(process.argv[1], password);
      - /run/password/database
    volumes: ["password:/run/password"]
    healthcheck: { disable: true }
    restart: "no"
    depends_on: {}

  database:
    image: mariadb:10.11
    # With the default of 96 MB, heavy writes can hang a server that has one core.
    command: ["--innodb-log-file-size=1G"]
    environment:
      MARIADB_DATABASE: app
      MARIADB_USER: app
      MARIADB_PASSWORD_FILE: /run/password/database
      MARIADB_RANDOM_ROOT_PASSWORD: "1"
    healthcheck:
      test: ["CMD", "healthcheck.sh", "--connect", "--innodb_initialized"]
      interval: 5s
      start_period: 60s
    volumes: ["database:/var/lib/mysql", "password:/run/password:ro"]
    restart: unless-stopped
    depends_on:
      database-password: { condition: service_completed_successfully }

volumes:
  database:
  password:
  storage:
