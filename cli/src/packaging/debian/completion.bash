# Asked of the program at the first Tab, so that it always fits the version that is installed.
eval "$(angel completion bash)"
