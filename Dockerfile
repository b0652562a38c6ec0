# The official postgres image with the extension. `--target files` gives the extension's files alone, as an
# image volume for CloudNativePG. docs/install.md has the commands.

ARG PG_MAJOR=18
ARG POSTGRES_IMAGE=postgres:$PG_MAJOR
# Only the toolchain is taken from this image.
ARG RUST_IMAGE=rust:1.96-slim

FROM $RUST_IMAGE AS rust

# The library is built on the server's own image, so that it fits that server and its C library.
FROM $POSTGRES_IMAGE AS build
COPY --from=rust /usr/local/rustup /usr/local/rustup
COPY --from=rust /usr/local/cargo /usr/local/cargo
ENV RUSTUP_HOME=/usr/local/rustup CARGO_HOME=/usr/local/cargo PATH=/usr/local/cargo/bin:$PATH
RUN apt-get update && apt-get install -y --no-install-recommends ca-certificates make
WORKDIR /luhn
COPY . .
RUN make install DESTDIR=/staged \
    && install -D -t /files/lib "/staged$(pg_config --pkglibdir)"/* \
    && install -D -m 644 -t /files/share/extension "/staged$(pg_config --sharedir)"/extension/* \
    && install -D -m 644 -t /staged/licenses/luhn LICENSE \
    && scripts/notices >/staged/licenses/luhn/NOTICES \
    && cp -R /staged/licenses /files

FROM scratch AS files
COPY --from=build /files/ /

FROM $POSTGRES_IMAGE
COPY --from=build /staged/ /
