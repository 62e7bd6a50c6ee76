#!/usr/bin/env bash
# Builds the module for other systems, then runs the short tests of the
# in-memory packages with pointer checks, without assembly, and under emulation.
#
# With --quick it builds only the in-memory packages, and tests only the lock-free
# types, with purego and on 386. The race detector checks pointers too.
#
# Emulation finds faults of word size, alignment and code generation. It does not
# test weak memory ordering: the guest gets the host's.
set -euo pipefail
cd "$(dirname "$0")/.."
export CGO_ENABLED=0

built_only=(linux/arm linux/s390x windows/amd64 darwin/arm64 js/wasm)
containers=(./concurrent ./bimap ./intern ./multiindex)
everything=(./...)
emulated=(386 arm64)
whole=true
if [[ ${1:-} == --quick ]]; then
	whole=false
	emulated=(386)
	built_only+=(linux/arm64)
	# The tests of the tables, and of the bimaps built on them, are slow to compile.
	# internal/testonly/contract tests bimap.Map too.
	containers=(./concurrent ./intern)
	everything=(./concurrent ./bimap ./intern ./multiindex)
fi
declare -A emulators=([386]=qemu-i386 [arm64]=qemu-aarch64)

for emulator in "${emulators[@]}"; do
	if ! command -v "$emulator" >/dev/null; then
		echo "portability: $emulator is missing; on Debian, install qemu-user" >&2
		exit 1
	fi
done

# The containers, and whatever in this module they import.
list=$(go list -deps -f '{{if and .Module .Module.Main}}{{.ImportPath}}{{end}}' "${containers[@]}")
mapfile -t packages <<<"$list"
packages+=(./internal/testonly/contract)

step() { echo "== ${SECONDS}s: $*"; }
short() { go test -short -vet=off "$@" "${packages[@]}" | sed '/no test files/d'; }

if $whole; then
	step "test with checkptr"
	short -gcflags="$(go list -m)/...=-d=checkptr"
fi
step "test with purego"
short -tags purego
for arch in "${emulated[@]}"; do
	run=${emulators[$arch]}
	if GOOS=linux GOARCH=$arch go test -vet=off -run '^$' ./internal/base/show >/dev/null 2>&1; then
		run="env" # this machine runs such programs itself
	elif [[ $arch == 386 ]]; then
		# Under qemu-i386 7.2 the Go runtime crashes now and then as it starts, on a
		# preemption signal or when two threads start at once.
		run="taskset -c 0 env GODEBUG=asyncpreemptoff=1 $run"
	fi
	step "test on $arch, by $run"
	GOOS=linux GOARCH=$arch short -exec "$run"
	step "build for linux/$arch"
	GOOS=linux GOARCH=$arch go build "${everything[@]}"
done
for target in "${built_only[@]}"; do
	step "build for $target"
	# Nothing runs this code, and the optimizer is much of a cold build's time.
	GOOS=${target%/*} GOARCH=${target#*/} go build -gcflags='all=-N -l -dwarf=false' "${everything[@]}"
done
step "all passed"
