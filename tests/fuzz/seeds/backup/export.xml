<?xml version="1.0" encoding="UTF-8"?>
<root><IdentificationString>8065-TEC SW G01</IdentificationString>
<Parameter MeParID="100" MeParInst="1">1091</Parameter>
<Parameter MeParID="103" MeParInst="1">6.32</Parameter>
<Parameter MeParID="2010" MeParInst="1">OFF</Parameter>
<Parameter MeParID="3000" MeParInst="2">2.15E+01</Parameter>
<Parameter MeParID="3010" MeParInst="1">1,250</Parameter>
<Parameter MeParID="6103" MeParInst="3">Channel 2</Parameter>
<Parameter MeParID="6024" MeParInst="1">5 °C &amp; "a"</Parameter>
<Parameter MeParID="6025" MeParInst="1">
</Parameter>
</root>
