#compdef myadchoices
# Tab completion for myadchoices. To try it, after compinit: source <(myadchoices completion zsh)
_myadchoices() {
    local typed="myadchoices ${words[2,CURRENT-1]} $PREFIX"
    local -a found
    found=(${(f)"$(${~words[1]} "[suggest:${#typed}]" "$typed" 2>/dev/null)"})
    found=(${found:#(/*|-\?)})
    # Options are offered only after a dash, which leaves other places to file names.
    [[ $PREFIX == -* ]] || found=(${found:#-*})
    compadd -a found || _files
}
if [[ $funcstack[1] == _myadchoices ]]; then _myadchoices "$@"; else compdef _myadchoices myadchoices; fi
