# Documents for the tests of gencontexts and normalize, written directly: no front end is needed.

# program [SECTION]...: a document with the classes A and B, each with the methods m1 to m20, the
# cycles c1 to c3, and then the given sections.
program() {
  local class i
  echo '<impasse version="1"><program syntax="abs" new="cog"><data id="Exception">'
  for i in null-pointer division-by-zero object-dead; do
    echo "<constructor id='E_${i//-/_}' role='$i'/>"
  done
  echo '</data>'
  for class in A B; do
    echo "<class id='$class'>"
    for i in {1..20}; do
      echo "<method id='$class.m$i' result='Unit'><parameter name='f' type='Fut&lt;Unit>'/>"
      echo "<get id='$class.m$i/get:f' type='Unit' args='f'/><return args='Unit'/></method>"
    done
    echo '</class>'
  done
  echo '</program><cycles from="all">'
  for i in 1 2 3; do
    echo "<cycle id='c$i' from='all'><wait site='A.m$i/get:f' kind='get'/></cycle>"
  done
  echo "</cycles>$*</impasse>"
}

# methods N MIN:MAX: the options for the first N methods of A.
methods() {
  seq -f "--task=A.m%g:$2" "$1"
}

# ids [FILE]: the id of each context.
ids() {
  sed -n 's/^ *<context id="\([^"]*\)".*/\1/p' "$@"
}
