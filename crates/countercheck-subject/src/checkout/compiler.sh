# Stands in for $compiler, and adds $flags. $cache is ccache, if that is installed.
# compilers.rs puts the variables above these lines.
# shellcheck shell=sh disable=SC2154

# Whether the call reads one of the files in $measured.
reads_measured() {
    # This drops the flags that write a file, and their values.
    is_value=
    for word; do
        shift
        case ${is_value:-$word} in
        -o | -MF | -MT | -MQ) is_value=-c ;;
        -c | -o* | -M* | -Wp,-M*) is_value= ;;
        *) set -- "$@" "$word" ;;
        esac
    done
    "$compiler" "$@" -M </dev/null 2>/dev/null | grep -qF -e "$measured"
}

# A question such as --version.
[ $# -gt 1 ] || case $1 in -*) exec "$compiler" "$@" ;; esac
# A build that reads the checkout in place of its copy would give the baseline the change too.
before=
for word; do
    case $word in -[Io]?*) before=${word%"${word#??}"} word=${word#??} ;; esac
    case $word in -*) path= ;; *) path=$(realpath -- "$word" 2>/dev/null)/ ;; esac
    case $path in
    "${root%/*}"/*) ;;
    "$checkout"/*)
        path=${path%/} own=$root${path#"$checkout"}
        if [ "$before" = -o ] || [ -f "$own" ] || find "$own" -name '*.h*' 2>/dev/null | grep -q .; then
            echo "countercheck: the build uses $path in your checkout, and not its own copy. Name that by a relative path" >&2
            exit 1
        fi
        ;;
    esac
    before=$word
done
: >"$0.used"
if [ "$measured" ] && reads_measured "$@"; then
    # An optimiser merges and drops lines before they are counted.
    set -- "$@" -O0
elif [ "$measured" ]; then
    # Only linking still needs the flags, and ccache keeps no object that has them.
    case " $* " in *" -c "*) flags= ;; esac
fi
eval 'exec $cache "$compiler" "$@"' "$flags"
