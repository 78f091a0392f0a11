# Tab completion for myadchoices. To try it: source <(myadchoices completion bash)
_myadchoices() {
    local typed=${COMP_LINE:0:COMP_POINT} word
    local line="myadchoices ${typed#*"$1"}"
    COMPREPLY=()
    while IFS= read -r word; do
        word=${word%$'\r'}
        # Options are offered only after a dash, which leaves other places to file names.
        case $word in
            '' | /* | '-?') continue ;;
            -*) [[ $2 == -* ]] || continue ;;
        esac
        if [[ $word == "$2"* ]]; then COMPREPLY+=("$word"); fi
    done < <("${1/#\~\//$HOME/}" "[suggest:${#line}]" "$line" 2>/dev/null)
}
complete -o default -F _myadchoices myadchoices
