# Bash completion for impasse. The options and their choices come from --help.

_impasse() {
  local stages='parse cycles interfering gencontexts normalize symexec report'
  local word=${COMP_WORDS[COMP_CWORD]} option=${COMP_WORDS[COMP_CWORD - 1]} command=("$1") options
  [[ $COMP_CWORD -gt 1 && " $stages " == *" ${COMP_WORDS[1]} "* ]] && command+=("${COMP_WORDS[1]}")
  options=$("${command[@]}" --help 2>/dev/null | awk '/^  --/ { print $1 }')

  # Bash makes a word of the '=' in --name=value.
  if [[ $word == = ]]; then
    word=
  elif [[ $option == = ]]; then
    option=${COMP_WORDS[COMP_CWORD - 2]}
  fi

  local words='' argument
  argument=$(awk -F= -v option="$option" '$1 == option { print $2 }' <<<"$options")
  if [[ $argument == STAGE ]]; then
    words=$stages
  elif [[ $argument ]]; then
    [[ $argument == *'|'* ]] && words=${argument//|/ }
  elif [[ $word == -* ]]; then
    words=$(awk -F= '{ print $1 (NF > 1 ? "=" : "") }' <<<"$options")
  elif [[ $COMP_CWORD == 1 ]]; then
    mapfile -t COMPREPLY < <(compgen -W "$stages" -f -- "$word")
    compopt -o filenames 2>/dev/null
    return 0
  fi
  # With no word to offer, bash completes the names of files.
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
  [[ ${COMPREPLY[0]:-} == *= ]] && compopt -o nospace 2>/dev/null
  return 0
}

complete -o default -F _impasse impasse
