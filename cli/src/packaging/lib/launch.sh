# What the Unix launchers share. They set $lib, which is this file's folder, and $jar, and end by calling launch.

need() {
  command -v "$1" >/dev/null 2>&1 || { echo "Angel needs $2, which was not found: install it and try again." >&2; exit 1; }
}

# Java reads paths by the locale, and in a service's could open no checkout or home with a name beyond ASCII.
case ${LC_ALL:-${LC_CTYPE:-${LANG:-C}}} in C | POSIX) export LC_ALL=C.UTF-8 ;; esac

# glibc would keep what the compiler has freed in a pool for each thread.
export MALLOC_ARENA_MAX="${MALLOC_ARENA_MAX:-2}"

java=${JAVA_HOME:+$JAVA_HOME/bin/}java
need "$java" "Java 17 or later"

# Whether a node has put its process into the home's lock. A wrong answer costs only speed.
is_served() {
  [ -r "$1/lock" ] && read -r pid _ <"$1/lock" && [ -n "$pid" ] && kill -0 "$pid" 2>/dev/null
}

# Whether this process has too little to do for the optimising compiler to repay its cost. One not listed may have much.
is_short() {
  words=
  home=${ANGEL_HOME:-${XDG_DATA_HOME:-${HOME:-}/.local/share}/angel}
  while [ $# -gt 0 ]; do
    case $1 in
      -h | --help) return 0 ;;
      --home) [ $# -eq 1 ] || { shift; home=$1; } ;;
      --home=*) home=${1#*=} ;;
      -*) ;;
      *) words="$words$1 " ;;
    esac
    shift
  done
  case $words in "backup run "* | "share "* | "unshare "* | "mount "* | "unmount "* | "mirror "* | "friend export "* | "restore "* | "sync "* | "check "* | "erase "*)
    is_served "$home"
    return
    ;;
  esac
  case ${words%% *} in
    "" | alerts | backup | completion | config | drive | erasure | friend | history | init | service | status | ui) ;;
    *) return 1 ;;
  esac
}

# An archive of classes is given the time of the jar that it was made from.
fits_jar() {
  [ -f "$1" ] && ! [ "$1" -nt "$jar" ] && ! [ "$1" -ot "$jar" ]
}

# Has Java keep the classes of a rehearsal ready to map. A run of its own, so that no failure here can touch a command.
archive_classes() {
  for old in "$jar".*.jsa; do fits_jar "$old" || rm -f "$old"; done
  scratch=$(mktemp -d "$jar.XXXXXX") || return
  trap 'rm -rf "$scratch"; exit 130' HUP INT TERM
  # From a list, since Java 17 would leave picocli's old class files out of an archive made at exit.
  # An empty archive records that this Java cannot make one, so that it is not asked again.
  "$java" "@$lib/jvm.options" -XX:+UseSerialGC -XX:TieredStopAtLevel=1 "-XX:DumpLoadedClassList=$scratch/list" \
    -cp "$jar" angel.cli.Rehearsal "$scratch" || true
  "$java" "@$lib/jvm.options" -XX:+UseSerialGC -Xshare:dump "-XX:SharedClassListFile=$scratch/list" \
    "-XX:SharedArchiveFile=$scratch/classes" -cp "$jar" || { rm -f "$scratch/classes" && touch "$scratch/classes"; }
  touch -r "$jar" "$scratch/classes" && mv -f "$scratch/classes" "$classes"
  rm -rf "$scratch"
  trap - HUP INT TERM
}

launch() {
  # The name changes with the Java and with the jar's place, since an archive serves only one of each.
  key=$(ls -iL "$(command -v "$java")" "$jar" | cksum)
  classes=$jar.${key%%[!0-9]*}.jsa
  compiler=
  if is_short "$@"; then
    compiler=-XX:TieredStopAtLevel=1
    if ! fits_jar "$classes" && [ -O "$jar" ] && [ -w "${jar%/*}" ]; then
      archive_classes </dev/null >/dev/null 2>&1 || true
    fi
  fi

  # As it was called, links and all, so that a service keeps working when a link is pointed at a newer version.
  case $0 in /*) launcher=$0 ;; *) launcher=$(CDPATH='' cd -P "$(dirname "$0")" && pwd)/${0##*/} ;; esac
  # The serial collector keeps the footprint small.
  case ${ANGEL_OPTS:-} in *Use*GC*) collector= ;; *) collector=-XX:+UseSerialGC ;; esac
  case ${ANGEL_OPTS:-} in *-Xshare* | *Archive* | *AOT*) classes= ;; esac

  set -f
  # shellcheck disable=SC2086 # The options are meant to be split.
  set -- "@$lib/jvm.options" $collector $compiler "-Dangel.launcher=$launcher" ${ANGEL_OPTS:-} -jar "$jar" "$@"
  if fits_jar "$classes" && [ -s "$classes" ]; then
    # Java does without an archive that is damaged or does not suit it, and must not say so on standard output.
    set -- "-XX:SharedArchiveFile=$classes" -XX:+VerifySharedSpaces '-Xlog:cds*=off' "$@"
  fi
  exec "$java" "$@"
}
