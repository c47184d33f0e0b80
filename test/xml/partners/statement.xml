<?xml version="1.0" encoding="UTF-8"?>
<Document xmlns="urn:iso:std:iso:20022:tech:xsd:camt.053.001.08">
  <BkToCstmrStmt>
    <Stmt>
      <Id>0007</Id>
      <ElctrncSeqNb>900719925474099312</ElctrncSeqNb>
      <CreDtTm>2031-03-31T23:30:00+02:00</CreDtTm>
      <Ntry>
        <Amt Ccy="EUR">1500.00</Amt>
        <CdtDbtInd>CRDT</CdtDbtInd>
        <RvslInd>false</RvslInd>
        <BookgDt><Dt>2031-03-30</Dt></BookgDt>
      </Ntry>
      <Ntry>
        <Amt Ccy="EUR">0.10</Amt>
        <CdtDbtInd>DBIT</CdtDbtInd>
        <BookgDt><DtTm>2031-03-31T08:00:00.250Z</DtTm></BookgDt>
      </Ntry>
    </Stmt>
    <SplmtryData>
      <Envlp><bank:Branch xmlns:bank="urn:example:bank" code="12">Harbour</bank:Branch></Envlp>
    </SplmtryData>
  </BkToCstmrStmt>
</Document>
