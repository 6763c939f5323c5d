#compdef angel
# Asked of the program at the first Tab, so that it always fits the version that is installed.
eval "$(angel completion zsh)"
eval "${_comps[angel]:#_angel}"
