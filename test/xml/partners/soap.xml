<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/" xmlns:i="http://www.w3.org/2001/XMLSchema-instance">
  <s:Body>
    <Settle xmlns="urn:example:till">
      <Payments>
        <Payment i:type="Card"><Sum>30.00</Sum><Type>Debit</Type></Payment>
        <Payment><Sum>0.50</Sum></Payment>
        <Payment i:type="v:Voucher" xmlns:v="urn:example:vouchers"><Sum>5.00</Sum><v:Code>007</v:Code></Payment>
      </Payments>
      <Tags xmlns:a="http://schemas.microsoft.com/2003/10/Serialization/Arrays">
        <a:string>gift</a:string>
        <a:string i:nil="true"/>
      </Tags>
      <Tip i:nil="true"/>
    </Settle>
  </s:Body>
</s:Envelope>
