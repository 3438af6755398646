# One image with both programs. It runs downrun-silo; a client overrides the entry point with downrun.
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY .editorconfig global.json Directory.Build.props Directory.Packages.props README.md ./
COPY src src
RUN dotnet publish src/Client -c Release -o /app && dotnet publish src/Silo -c Release -o /app

FROM mcr.microsoft.com/dotnet/aspnet:10.0
RUN apt-get update \
    && apt-get install --yes --no-install-recommends libgmp10 \
    && rm -rf /var/lib/apt/lists/* \
    && install -d -o 1654 -g 1654 /data /invitation
COPY --from=build /app /app
ENV PATH=/app:$PATH DOWNRUN_DATA=/data
# The base image's unprivileged user, by number, so that Kubernetes can tell that it is not root.
USER 1654:1654
WORKDIR /data
EXPOSE 8080 11111 30000
ENTRYPOINT ["downrun-silo"]
