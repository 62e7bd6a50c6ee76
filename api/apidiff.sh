#!/usr/bin/env bash
# usage: apidiff.sh APIDIFF check|record
#
# The *.export files here are the released API, as apidiff writes it. check fails
# on any difference; record accepts additions and refuses a break.
set -euo pipefail
apidiff=$1 mode=$2
cd "$(dirname "$0")/.."
export GOFLAGS="${GOFLAGS:-} -trimpath"

module=$(go list -m)
packages=$(go list -f '{{if and (ne .Name "main") .GoFiles}}{{.ImportPath}}{{end}}' ./... | grep -Ev '/(internal|stress)/' | grep "^$module/")
failed=0
for record in api/*.export; do
	[[ -e $record ]] || continue
	package=$module/$(basename "$record" .export | tr . /)
	breaks=$("$apidiff" -incompatible "$record" "$package")
	[[ -z $breaks ]] || { printf '%s would break its users:\n%s\n' "$package" "$breaks"; failed=1; }
done
((failed == 0)) || exit 1

for package in $packages; do
	record=api/$(tr / . <<<"${package#"$module"/}").export
	changes="a new package"
	[[ ! -e $record ]] || changes=$("$apidiff" "$record" "$package")
	if [[ -z $changes ]]; then
		continue
	elif [[ $mode == record ]]; then
		"$apidiff" -w "$record" "$package"
	else
		printf '%s has grown; run "make api" to release this for good:\n%s\n' "$package" "$changes"
		failed=1
	fi
done
exit $failed
