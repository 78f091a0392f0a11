# Tab completion for myadchoices. To try it: myadchoices completion fish | source
function __myadchoices_complete
    set -l words (commandline -opc)
    set -l current (commandline -ct)
    set -l typed "myadchoices $words[2..] $current"
    set -l found ($words[1] "[suggest:"(string length -- $typed)"]" $typed 2>/dev/null | string match -rv '^(/|-\?|$)')
    # Options are offered only after a dash, which leaves other places to file names.
    string match -q -- '-*' "$current"; or set found (string match -v -- '-*' $found)
    if set -q found[1]
        printf '%s\n' $found
    else
        __fish_complete_path "$current"
    end
end
complete -c myadchoices -f -a '(__myadchoices_complete)'
