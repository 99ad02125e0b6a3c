# Build from the root of the repository: docker build -f deploy/Dockerfile -t passkey-server .
ARG SDK_IMAGE=mcr.microsoft.com/dotnet/sdk:10.0
# Chiselled: no shell and no package manager. "extra" adds ICU, without which usernames cannot be normalised.
# Resolute is Ubuntu 26.04. Its OpenSSL imports a passkey's key much faster than that of 24.04.
ARG RUNTIME_IMAGE=mcr.microsoft.com/dotnet/aspnet:10.0-resolute-chiseled-extra

FROM ${SDK_IMAGE} AS build
WORKDIR /source
COPY global.json Directory.Build.props Directory.Packages.props .editorconfig appsettings.json ./
COPY migrations migrations
COPY src src
RUN dotnet publish src/PasskeyServer -p:ThisPlatformOnly=true --disable-build-servers --output /app \
    && mv /app/PasskeyServer /app/passkey-server \
    && mkdir -p /volume/data

FROM ${RUNTIME_IMAGE}
COPY --from=build /app /app
COPY --from=build --chown=1654:1654 /volume/ /
# The default address is under the lower prefix, so that either prefix can replace it.
# The runtime's debugging socket is off: it would need a writable /tmp.
# The last two save memory: see docs/internals/performance.md.
ENV PATH=/app:/usr/local/bin:/usr/bin:/bin \
    SPIN_VARIABLE_LISTEN=http://*:8080 \
    DOTNET_EnableDiagnostics=0 \
    DOTNET_JitHostMaxSlabCache=0 \
    MALLOC_ARENA_MAX=2
# From here, the default data_dir is /data and the TLS files are in /certs.
WORKDIR /
USER 1654:1654
VOLUME /data
EXPOSE 8080
HEALTHCHECK --interval=15s --timeout=10s --start-period=60s CMD ["passkey-server", "health"]
ENTRYPOINT ["passkey-server"]
