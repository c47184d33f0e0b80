<?xml version="1.0" encoding="UTF-8"?>
<Invoice xmlns="urn:oasis:names:specification:ubl:schema:xsd:Invoice-2"
  xmlns:a="urn:oasis:names:specification:ubl:schema:xsd:CommonAggregateComponents-2"
  xmlns:b="urn:oasis:names:specification:ubl:schema:xsd:CommonBasicComponents-2">
  <b:ID>00420</b:ID>
  <b:IssueDate>2031-03-04</b:IssueDate>
  <b:IssueTime>14:30:00</b:IssueTime>
  <b:Note>Ropes &amp; floats for Åsa's boat</b:Note>
  <b:Note>Due in &lt; 30 days</b:Note>
  <a:AdditionalDocumentReference>
    <b:EmbeddedDocumentBinaryObject mimeCode="text/csv">c2t1LHF0eQpSLTEyLDEwMAo=</b:EmbeddedDocumentBinaryObject>
  </a:AdditionalDocumentReference>
  <a:PaymentExchangeRate>
    <b:CalculationRate>0.0000005</b:CalculationRate>
  </a:PaymentExchangeRate>
  <a:InvoiceLine>
    <b:InvoicedQuantity unitCode="MTR">100.00</b:InvoicedQuantity>
    <b:LineExtensionAmount currencyID="BHD">18.150</b:LineExtensionAmount>
  </a:InvoiceLine>
  <a:InvoiceLine>
    <b:InvoicedQuantity unitCode="C62">1</b:InvoicedQuantity>
    <b:LineExtensionAmount currencyID="BHD">12345678901234567.890</b:LineExtensionAmount>
  </a:InvoiceLine>
</Invoice>
