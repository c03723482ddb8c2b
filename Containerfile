# SPDX-License-Identifier: GPL-2.0
# An image in which vckms-check and vckms-vm boot the container's own root, with no privileges.
# docs/compositors.md shows it in CI. tests/vm/image follows these instructions, and knows only
# FROM, COPY and RUN.

FROM debian:forky AS build
COPY . /src
RUN /src/packaging/fill-image /out

FROM debian:forky
COPY --from=build /out/ /
RUN /usr/local/lib/vckms/scripts/guest/add-packages image desktop check
