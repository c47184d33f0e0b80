<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE cXML SYSTEM "cXML.dtd">
<cXML payloadID="20310304.17@buyer.example" xml:lang="en-GB">
  <Request deploymentMode="test">
    <OrderRequest>
      <OrderRequestHeader orderID="00981" orderDate="2031-03-04">
        <Total><Money currency="GBP">40.50</Money></Total>
        <Comments><![CDATA[Ring <b>twice</b> & wait]]></Comments>
        <Extrinsic name="costCentre">0042</Extrinsic>
      </OrderRequestHeader>
      <ItemOut quantity="3" lineNumber="1">
        <UnitPrice><Money currency="GBP">13.50</Money></UnitPrice>
        <Extrinsic name="colour">teal</Extrinsic>
        <Extrinsic name="giftNote"/>
      </ItemOut>
    </OrderRequest>
  </Request>
</cXML>
