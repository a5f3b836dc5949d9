<?xml version="1.0" encoding="UTF-8"?>
<!-- Written by hand, so that the tests of report rest on no other stage. -->
<impasse version="1">
  <program syntax="abs" new="cog">
    <source file="bank.abs">
      <line>module Bank;</line>
      <line>interface Account { Unit pay(Account payee, Int sum); Unit credit(); }</line>
      <line>class AccountImpl(String owner) implements Account {</line>
      <line>  Unit pay(Account payee, Int sum) {</line>
      <line>    Fut&lt;Unit&gt; f = payee!credit();</line>
      <line>    f.get; // COMMENT</line>
      <line>  }</line>
      <line>  Unit credit() { }</line>
      <line>}</line>
      <line>{ }</line>
    </source>
    <data id="Exception" library="true">
      <constructor id="NullPointerException" role="null-pointer"/>
      <constructor id="DivisionByZeroException" role="division-by-zero"/>
      <constructor id="ObjectDeadException" role="object-dead"/>
    </data>
    <interface id="Account" module="Bank">
      <signature name="pay" result="Unit"/>
      <signature name="credit" result="Unit"/>
    </interface>
    <class id="AccountImpl" module="Bank" implements="Account" file="bank.abs" line="3" column="1">
      <parameter name="owner" type="String"/>
      <method id="AccountImpl.pay" result="Unit" line="4" column="3">
        <parameter name="payee" type="Account"/>
        <parameter name="sum" type="Int"/>
        <async id="AccountImpl.pay/async:credit" to="f" on="Account" method="credit" args="payee" line="5" column="19"/>
        <get id="AccountImpl.pay/get:f" type="Unit" args="f" line="6" column="5"/>
        <return args="Unit"/>
      </method>
      <method id="AccountImpl.credit" result="Unit" line="8" column="3">
        <return args="Unit"/>
      </method>
    </class>
    <main id="main" module="Bank" file="bank.abs" line="10" column="1" end-line="10" end-column="3">
      <return args="Unit"/>
    </main>
  </program>
  <cycles from="all">
    <cycle id="AccountImpl.pay/get:f" from="contexts">
      <wait site="AccountImpl.pay/get:f" kind="get">
        <callee method="AccountImpl.credit"/>
      </wait>
    </cycle>
    <discarded id="AccountImpl.pay/get:f" from="main" reason="main never calls pay">
      <wait site="AccountImpl.pay/get:f" kind="get"/>
    </discarded>
  </cycles>
  <interfering algorithm="sound" max-instances="2">
    <tasks cycle="AccountImpl.pay/get:f">
      <task method="AccountImpl.pay" min="1" max="2" reason="blocks at line 6"/>
    </tasks>
  </interfering>
  <contexts>
    <context id="AccountImpl(pay,pay)" cycles="AccountImpl.pay/get:f">
      <location class="AccountImpl">
        <task method="AccountImpl.pay"/>
        <task method="AccountImpl.pay"/>
      </location>
    </context>
    <context id="AccountImpl(pay)+AccountImpl(pay)" cycles="AccountImpl.pay/get:f">
      <location class="AccountImpl">
        <task method="AccountImpl.pay"/>
      </location>
      <location class="AccountImpl">
        <task method="AccountImpl.pay"/>
      </location>
    </context>
  </contexts>
  <results verdict="deadlock" from="all" fields="free">
    <start from="main" verdict="free"/>
    <start from="context" context="AccountImpl(pay)+AccountImpl(pay)" verdict="deadlock"/>
    <outcome cycle="AccountImpl.pay/get:f" status="confirmed"/>
    <assumption what="the environment never calls back"/>
    <deadlock id="AccountImpl.pay/get:f" kind="cycle" from="context" start="constructed" context="AccountImpl(pay)+AccountImpl(pay)" cycles="AccountImpl.pay/get:f">
      <setup>
        <object id="a1" class="AccountImpl" cog="a1" made="constructor">
          <value name="owner" is="&quot;OWNER&quot;"/>
        </object>
        <object id="a2" class="AccountImpl" cog="a2" made="constructor">
          <value name="owner" is="&quot;&quot;"/>
        </object>
        <call task="a1.pay" object="a1" method="AccountImpl.pay">
          <value name="payee" is="a2"/>
          <value name="sum" is="7"/>
        </call>
        <call task="a2.pay" object="a2" method="AccountImpl.pay">
          <value name="payee" is="a1"/>
          <value name="sum" is="0"/>
        </call>
      </setup>
      <schedule>
        <step task="a1.pay" object="a1" cog="a1" method="AccountImpl.pay" end="get" file="bank.abs" line="6" column="5">
          <send task="a2.credit" object="a2" cog="a2" method="AccountImpl.credit" line="5" column="19"/>
        </step>
        <step task="a2.pay" object="a2" cog="a2" method="AccountImpl.pay" end="get" file="bank.abs" line="6" column="5">
          <send task="a1.credit" object="a1" cog="a1" method="AccountImpl.credit" line="5" column="19"/>
        </step>
      </schedule>
      <waits>
        <wait task="a1.pay" object="a1" cog="a1" method="AccountImpl.pay" kind="get" site="AccountImpl.pay/get:f" for="a2.credit" file="bank.abs" line="6" column="5"/>
        <wait task="a2.credit" object="a2" cog="a2" method="AccountImpl.credit" kind="cog" for="a2.pay"/>
        <wait task="a2.pay" object="a2" cog="a2" method="AccountImpl.pay" kind="get" site="AccountImpl.pay/get:f" for="a1.credit" file="bank.abs" line="6" column="5"/>
        <wait task="a1.credit" object="a1" cog="a1" method="AccountImpl.credit" kind="cog" for="a1.pay"/>
      </waits>
    </deadlock>
  </results>
</impasse>
