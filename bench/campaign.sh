# What bench/simulate and bench/oracle share. They set $kind, and end by reading this file.

case $# in
1 | 2) ;;
*)
  echo "Usage: bench/${0##*/} SEED [LAST_SEED]" >&2
  exit 2
  ;;
esac

cd "$(dirname "$0")/.."
# Unlinked rather than overwritten, so that a node that is running keeps its code.
rm -f cli/target/angel.jar
mvn -B -q -Dquick -DskipTests package </dev/null >&2
# Folders that are backed up are real, and their syncs cost nothing in memory.
scratch=$([ -w /dev/shm ] && [ -d /dev/shm ] && echo /dev/shm || echo "${TMPDIR:-/tmp}")
exec "${JAVA_HOME:+$JAVA_HOME/bin/}java" -XX:+UseParallelGC "-Djava.io.tmpdir=$scratch" \
  -cp cli/target/angel.jar:cli/target/test-classes:keys/target/test-classes:resource-graph/target/test-classes \
  angel.node.simulation.Campaign "$kind" "$@"
