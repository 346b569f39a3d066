# shellcheck shell=bash
# What the scripts of this folder share. Sourcing it moves to the project's root.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

# A job for each core, as long as each has a gigabyte of memory.
job_count() {
  awk -v cores="$(nproc)" '/^MemTotal/ { gigabytes = int($2 / 1e6)
    print (gigabytes < 1 ? 1 : gigabytes < cores ? gigabytes : cores) }' /proc/meminfo
}

# configure FOLDER [CMAKE_OPTION...]: a new folder gets a unity build (see cmake/unity.cmake)
# without the tests. Warnings stop it only if STEPDB_WERROR is ON, since a newer compiler may have
# new ones.
configure() {
  local folder=$1 first=()
  shift
  [[ -f $folder/CMakeCache.txt ]] ||
    first=(-G Ninja -DCMAKE_UNITY_BUILD=ON -DSTEPDB_TESTS=OFF -DSTEPDB_WERROR=OFF)
  cmake -S . -B "$folder" --log-level=WARNING "${first[@]}" \
    ${STEPDB_WERROR:+"-DSTEPDB_WERROR=$STEPDB_WERROR"} "$@"
}

# compile FOLDER TARGET...
compile() {
  cmake --build "$1" --parallel "$(job_count)" --target "${@:2}"
}

# Installs the packages of package.json, unless they are there as the lock file has them.
install_node_packages() {
  tools/setup node
  [[ node_modules/.package-lock.json -nt package-lock.json ]] || npm ci --silent
}
