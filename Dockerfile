# Every stage has the same base, because SQLite's binding is built for one version of Node.
FROM node:24-bookworm-slim AS base
WORKDIR /app

FROM base AS build
# For when no prebuilt binding can be downloaded.
RUN apt-get update && apt-get install -y --no-install-recommends python3 make g++ && rm -rf /var/lib/apt/lists/*
COPY package.json package-lock.json .npmrc ./
RUN npm ci --ignore-scripts --no-audit --no-fund
COPY tsconfig.json ./
COPY scripts scripts
COPY commands commands
COPY src src
# This also installs SQLite's binding.
RUN npm run build
# Without --omit=optional the compiler stays, as an optional peer of another package.
RUN npm prune --omit=dev --omit=optional --ignore-scripts --no-audit --no-fund
RUN node -e "new (require('better-sqlite3'))(':memory:').close()"

FROM base
# For `dove library add` with a repository's address, over https or ssh.
RUN apt-get update && apt-get install -y --no-install-recommends git ca-certificates openssh-client && rm -rf /var/lib/apt/lists/*
# HOME is where git looks for the operator's settings and credentials.
ENV HOME=/home/node NODE_ENV=production DOVE_DATA_DIR=/data HOST=0.0.0.0 PORT=3000
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY package.json ./
COPY migrations migrations
COPY starter starter
COPY --chmod=755 scripts/container.sh /usr/local/bin/dove
RUN install -d -o node -g node -m 700 /data
VOLUME /data
EXPOSE 3000
HEALTHCHECK --interval=30s --timeout=5s --start-period=20s \
  CMD ["node", "-e", "fetch(`http://127.0.0.1:${process.env.PORT}/healthz`).then((r) => process.exit(r.ok ? 0 : 1), () => process.exit(1))"]
ENTRYPOINT ["dove"]
CMD ["start"]
