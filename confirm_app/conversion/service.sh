#!/bin/sh
# Runs in ProteoWizard's container, and converts what `handover.py` leaves in the folder $1 that it shares with the workers.
spool=$1

convert() {
    job=$1
    wine msconvert "$job/in/$(cat "$job/taken")" --mzML --zlib --simAsSpectra \
        --filter "peakPicking vendor msLevel=1-" -o "$job/out" >"$job/stdout" 2>"$job/stderr" </dev/null &
    converter=$!
    # The worker holds this lock for as long as it wants the result, and loses it if it is killed.
    (
        flock "$job/lock" true
        [ -e "$job/status" ] || kill -KILL "$converter" 2>/dev/null
        rm -rf "$job"
    ) &
    wait "$converter"
    status=$?
    { echo "$status" >"$job/status.new" && mv "$job/status.new" "$job/status"; } 2>/dev/null
    wait
}

# mywine makes a Wine folder that a user other than root may use.
mywine --version >/dev/null || exit 1
export WINEPREFIX=/mywineprefix

exec 9>"$spool/service.lock"
flock 9
find "$spool" -mindepth 1 -maxdepth 1 -type d -mtime +0 -exec rm -rf {} + # of workers that were killed while copying
while :; do
    for ready in "$spool"/*/ready; do
        job=${ready%/ready}
        if mv "$ready" "$job/taken" 2>/dev/null; then
            convert "$job" 9>&- &
        fi
    done
    sleep 1 9>&-
done
