<?xml version="1.0" encoding="UTF-8"?>
<impasse version="1">
  <program syntax="abs" new="cog">
    <source file="relay.abs">
      <line>module Relay;</line>
      <line/>
      <line>data Message = Text(String text) | Share(Rat part);</line>
      <line>exception Refused;</line>
      <line/>
      <line>interface Node {</line>
      <line>  Int take(Message message);</line>
      <line>  Unit pass(Node next, Message message);</line>
      <line>}</line>
      <line/>
      <line>class NodeImpl(Int capacity) implements Node {</line>
      <line>  Bool open = False;</line>
      <line/>
      <line>  Unit run() {</line>
      <line>    await duration(1, 1);</line>
      <line>    open = True;</line>
      <line>  }</line>
      <line/>
      <line>  Int take(Message message) {</line>
      <line>    if (capacity == 0) throw Refused;</line>
      <line>    return case message { Text(words) =&gt; strlen(words); Share(_) =&gt; 1; };</line>
      <line>  }</line>
      <line/>
      <line>  Unit pass(Node next, Message message) {</line>
      <line>    await open;</line>
      <line>    try {</line>
      <line>      Fut&lt;Int&gt; taken = next!take(message);</line>
      <line>      capacity = taken.get;</line>
      <line>    } catch Refused =&gt; skip;</line>
      <line>  }</line>
      <line>}</line>
      <line/>
      <line>{</line>
      <line>  Node first = new NodeImpl(1 + random(2));</line>
      <line>  Node second = new NodeImpl(2);</line>
      <line>  first!pass(second, Text("&lt;a &amp; b&gt;"));</line>
      <line>  second!pass(first, Share(1 / 2));</line>
      <line>}</line>
    </source>
    <data id="Exception" module="ABS.StdLib" library="true">
      <constructor id="NullPointerException" role="null-pointer"/>
      <constructor id="DivisionByZeroException" role="division-by-zero"/>
      <constructor id="ObjectDeadException" role="object-dead"/>
      <constructor id="Refused" module="Relay"/>
    </data>
    <data id="Message" module="Relay" file="relay.abs" line="3" column="1">
      <constructor id="Text">
        <part type="String"/>
      </constructor>
      <constructor id="Share">
        <part type="Rat"/>
      </constructor>
    </data>
    <interface id="Node" module="Relay" file="relay.abs" line="6" column="1">
      <signature name="take" result="Int"/>
      <signature name="pass" result="Unit"/>
    </interface>
    <class id="NodeImpl" implements="Node" module="Relay" file="relay.abs" line="11" column="1">
      <parameter name="capacity" type="Int" line="11" column="20"/>
      <field name="open" type="Bool" line="12" column="8"/>
      <init id="NodeImpl.init-block" line="11" column="1">
        <store field="open" args="False" line="12" column="8"/>
        <async id="NodeImpl.init-block/async:run" method="run" args="this" line="14" column="3"/>
        <return args="Unit" line="11" column="1"/>
      </init>
      <method id="NodeImpl.run" result="Unit" line="14" column="3">
        <await id="NodeImpl.run/await:duration" min="1" max="1" line="15" column="5"/>
        <store field="open" args="True" line="16" column="5"/>
        <return args="Unit" line="17" column="3"/>
      </method>
      <method id="NodeImpl.take" result="Int" line="19" column="3">
        <parameter name="message" type="Message"/>
        <load to="%capacity" field="capacity" line="20" column="9"/>
        <prim to="%eq" op="eq" args="%capacity 0" line="20" column="18"/>
        <branch else="if-end" args="%eq" line="20" column="9"/>
        <make to="%Refused" constructor="Refused" line="20" column="30"/>
        <throw args="%Refused" line="20" column="24"/>
        <label name="if-end"/>
        <is to="%is" constructor="Text" args="message" line="21" column="27"/>
        <branch else="case" args="%is" line="21" column="27"/>
        <part to="words" constructor="Text" index="0" args="message" line="21" column="27"/>
        <prim to="%strlen" op="strlen" args="words" line="21" column="42"/>
        <return args="%strlen" line="21" column="42"/>
        <label name="case"/>
        <return args="1" line="21" column="69"/>
      </method>
      <method id="NodeImpl.pass" result="Unit" line="24" column="3">
        <parameter name="next" type="Node"/>
        <parameter name="message" type="Message"/>
        <await id="NodeImpl.pass/await:guard" condition="NodeImpl.pass/guard" line="25" column="5"/>
        <async id="NodeImpl.pass/async:take" to="taken" on="Node" method="take" args="next message" catch="catch" line="27" column="24"/>
        <get id="NodeImpl.pass/get:taken" to="%get" type="Int" args="taken" catch="catch" line="28" column="18"/>
        <store field="capacity" args="%get" line="28" column="7"/>
        <jump target="try-end" line="26" column="5"/>
        <label name="catch"/>
        <catch to="%caught" line="26" column="5"/>
        <is to="%is" constructor="Refused" args="%caught" line="29" column="13"/>
        <branch else="case" args="%is" line="29" column="13"/>
        <jump target="case-end" line="29" column="13"/>
        <label name="case"/>
        <throw args="%caught" line="26" column="5"/>
        <label name="case-end"/>
        <label name="try-end"/>
        <return args="Unit" line="30" column="3"/>
      </method>
      <query id="NodeImpl.pass/guard" line="25" column="11">
        <load to="%open" field="open" line="25" column="11"/>
        <return args="%open" line="25" column="11"/>
      </query>
    </class>
    <main id="main" module="Relay" file="relay.abs" line="33" column="1" end-line="38" end-column="1">
      <prim to="%random" op="random" args="2" line="34" column="33"/>
      <prim to="%add" op="add" args="1 %random" line="34" column="31"/>
      <new id="main/new:NodeImpl" to="first" class="NodeImpl" args="%add" line="34" column="16"/>
      <new id="main/new:NodeImpl~2" to="second" class="NodeImpl" args="2" line="35" column="17"/>
      <const to="%string" type="String" value="&lt;a &amp; b&gt;" line="36" column="27"/>
      <make to="%Text" constructor="Text" args="%string" line="36" column="22"/>
      <async id="main/async:pass" on="Node" method="pass" args="first second %Text" line="36" column="3"/>
      <prim to="%div" op="div" args="1 2" line="37" column="30"/>
      <make to="%Share" constructor="Share" args="%div" line="37" column="22"/>
      <async id="main/async:pass~2" on="Node" method="pass" args="second first %Share" line="37" column="3"/>
      <return args="Unit" line="38" column="1"/>
    </main>
  </program>
  <cycles from="all">
    <cycle id="NodeImpl.pass/get:taken" from="all">
      <wait site="NodeImpl.pass/get:taken" kind="get">
        <callee method="NodeImpl.take"/>
      </wait>
    </cycle>
  </cycles>
  <interfering algorithm="sound" max-instances="2">
    <tasks cycle="NodeImpl.pass/get:taken">
      <task method="NodeImpl.pass" min="1" max="2" reason="blocks at line 28" file="relay.abs" line="28" column="18"/>
      <task method="NodeImpl.run" min="0" max="2" reason="writes open, read at line 25, which guards the get at line 28" file="relay.abs" line="16" column="5"/>
    </tasks>
  </interfering>
  <contexts>
    <context id="NodeImpl(pass)" cycles="NodeImpl.pass/get:taken">
      <location class="NodeImpl">
        <task method="NodeImpl.pass"/>
      </location>
    </context>
    <context id="NodeImpl(pass)+NodeImpl(run)" cycles="NodeImpl.pass/get:taken">
      <location class="NodeImpl">
        <task method="NodeImpl.pass"/>
      </location>
      <location class="NodeImpl">
        <task method="NodeImpl.run"/>
      </location>
    </context>
    <context id="NodeImpl(pass,pass)" cycles="NodeImpl.pass/get:taken">
      <location class="NodeImpl">
        <task method="NodeImpl.pass"/>
        <task method="NodeImpl.pass"/>
      </location>
    </context>
    <context id="NodeImpl(pass,run)" cycles="NodeImpl.pass/get:taken">
      <location class="NodeImpl">
        <task method="NodeImpl.pass"/>
        <task method="NodeImpl.run"/>
      </location>
    </context>
    <cut tasks="1"/>
  </contexts>
  <results verdict="deadlock" from="all" fields="free">
    <start from="main" verdict="deadlock"/>
    <start from="context" context="NodeImpl(pass)" verdict="skipped" reason="not searched for cycles that were confirmed"/>
    <start from="context" context="NodeImpl(pass)+NodeImpl(run)" verdict="skipped" reason="not searched for cycles that were confirmed"/>
    <start from="context" context="NodeImpl(pass,pass)" verdict="skipped" reason="not searched for cycles that were confirmed"/>
    <start from="context" context="NodeImpl(pass,run)" verdict="skipped" reason="not searched for cycles that were confirmed"/>
    <outcome cycle="NodeImpl.pass/get:taken" status="confirmed"/>
    <deadlock id="NodeImpl.pass/get:taken" kind="cycle" from="main" start="main" cycles="NodeImpl.pass/get:taken">
      <setup/>
      <schedule>
        <step task="main" cog="main" method="main" end="return" file="relay.abs" line="38" column="1">
          <input what="random" is="0" file="relay.abs" line="34" column="33"/>
          <create object="node1" class="NodeImpl" cog="node1" file="relay.abs" line="34" column="16"/>
          <create object="node2" class="NodeImpl" cog="node2" file="relay.abs" line="35" column="17"/>
          <send task="node1.pass" object="node1" cog="node1" method="NodeImpl.pass" file="relay.abs" line="36" column="3"/>
          <send task="node2.pass" object="node2" cog="node2" method="NodeImpl.pass" file="relay.abs" line="37" column="3"/>
        </step>
        <step task="node1.init" object="node1" cog="node1" method="NodeImpl.init-block" end="return" file="relay.abs" line="11" column="1">
          <send task="node1.run" object="node1" cog="node1" method="NodeImpl.run" file="relay.abs" line="14" column="3"/>
        </step>
        <step task="node2.init" object="node2" cog="node2" method="NodeImpl.init-block" end="return" file="relay.abs" line="11" column="1">
          <send task="node2.run" object="node2" cog="node2" method="NodeImpl.run" file="relay.abs" line="14" column="3"/>
        </step>
        <step task="node1.pass" object="node1" cog="node1" method="NodeImpl.pass" end="await" file="relay.abs" line="25" column="5"/>
        <step task="node2.pass" object="node2" cog="node2" method="NodeImpl.pass" end="await" file="relay.abs" line="25" column="5"/>
        <step task="node1.run" object="node1" cog="node1" method="NodeImpl.run" end="await" file="relay.abs" line="15" column="5"/>
        <step task="node2.run" object="node2" cog="node2" method="NodeImpl.run" end="await" file="relay.abs" line="15" column="5"/>
        <tick time="1"/>
        <step task="node1.run" object="node1" cog="node1" method="NodeImpl.run" end="return" resumes="true" file="relay.abs" line="17" column="3"/>
        <step task="node1.pass" object="node1" cog="node1" method="NodeImpl.pass" end="get" resumes="true" file="relay.abs" line="28" column="18">
          <send task="node2.take" object="node2" cog="node2" method="NodeImpl.take" file="relay.abs" line="27" column="24"/>
        </step>
        <step task="node2.run" object="node2" cog="node2" method="NodeImpl.run" end="return" resumes="true" file="relay.abs" line="17" column="3"/>
        <step task="node2.pass" object="node2" cog="node2" method="NodeImpl.pass" end="get" resumes="true" file="relay.abs" line="28" column="18">
          <send task="node1.take" object="node1" cog="node1" method="NodeImpl.take" file="relay.abs" line="27" column="24"/>
        </step>
      </schedule>
      <waits>
        <wait task="node1.pass" object="node1" cog="node1" method="NodeImpl.pass" kind="get" site="NodeImpl.pass/get:taken" for="node2.take" file="relay.abs" line="28" column="18"/>
        <wait task="node2.take" object="node2" cog="node2" method="NodeImpl.take" kind="cog" for="node2.pass" file="relay.abs" line="19" column="3"/>
        <wait task="node2.pass" object="node2" cog="node2" method="NodeImpl.pass" kind="get" site="NodeImpl.pass/get:taken" for="node1.take" file="relay.abs" line="28" column="18"/>
        <wait task="node1.take" object="node1" cog="node1" method="NodeImpl.take" kind="cog" for="node1.pass" file="relay.abs" line="19" column="3"/>
      </waits>
    </deadlock>
  </results>
</impasse>
