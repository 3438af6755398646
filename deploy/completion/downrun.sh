# Completion for downrun and downrun-silo. Source this file in ~/.bashrc, or in ~/.zshrc after compinit.
# The programs make the suggestions, so they fit the installed release. Where they have none, the shell offers files.
if [ -n "${ZSH_VERSION:-}" ]; then
  autoload -U bashcompinit && bashcompinit
fi

_downrun_complete() {
  local program=${COMP_WORDS[0]} word=${COMP_WORDS[COMP_CWORD]} line=${COMP_LINE:0:$COMP_POINT} suggestion
  line=${line#*"$program" }
  COMPREPLY=()
  while IFS= read -r suggestion; do
    # Options come only after a dash, so that an argument can still be completed as a file.
    if [[ -n $suggestion && $suggestion == "$word"* && $suggestion != /* && ($word == -* || $suggestion != -*) ]]; then
      COMPREPLY+=("$suggestion")
    fi
  done < <("$program" "[suggest:${#line}]" "$line" 2>/dev/null)
}

complete -o default -F _downrun_complete downrun downrun-silo
