# Completion for dosx. Where it offers nothing, bash offers file names.
_dosx() {
  local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} words=
  if [[ ${COMP_WORDS[1]} == setup && $COMP_CWORD -eq 2 ]]; then
    words='wine otvdm'
  elif [[ ${COMP_WORDS[1]} == setup && $current == -* ]]; then
    words='--undo --win16'
  elif [[ $previous == --cpu ]]; then
    words='auto interpreter jit'
  elif [[ $current == -* ]]; then
    words=$("$1" --help | grep -oE '^  (-h,)?--[a-z0-9-]+' | sed 's/^ *\(-h,\)\?//')
  fi
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}
complete -o default -F _dosx dosx
