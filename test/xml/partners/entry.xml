<?xml version="1.0" encoding="utf-8"?>
<entry xmlns="http://www.w3.org/2005/Atom" xmlns:h="http://www.w3.org/1999/xhtml">
  <id>tag:harbour.example,2031:17</id>
  <title>Tides &amp; times</title>
  <updated>2031-03-04T06:15:00Z</updated>
  <link rel="alternate" href="https://harbour.example/tides?day=4&amp;month=3"/>
  <link rel="edit" href="https://harbour.example/entries/17"/>
  <summary type="html"><![CDATA[<p>High water at <b>06:15</b></p>]]></summary>
  <content type="xhtml"><h:div><h:p><h:b>High</h:b> <h:i>water</h:i></h:p><h:p>at 06:15,<h:br/>4.10 m</h:p></h:div></content>
</entry>
