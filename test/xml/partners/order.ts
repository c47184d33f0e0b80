// In the shape of a cXML order: a DOCTYPE, CDATA, and pairs that are keyed by a name.
import { Type } from 'class-transformer';
import {
  BindProperty,
  DateOnly,
  Decimal,
  Int,
  XmlAttribute,
  XmlElement,
  XmlRoot,
  XmlText,
} from 'nestjs-mvc-kit';

class Money {
  @XmlAttribute() currency!: string;
  @XmlText() @BindProperty({ type: Decimal }) amount!: string;
}

class Price {
  @XmlElement('Money') money!: Money;
}

class Extrinsic {
  @XmlAttribute() name!: string;
  @XmlText() value!: string;
}

class Header {
  @XmlAttribute('orderID') id!: string;
  @XmlAttribute() @BindProperty({ type: DateOnly }) orderDate!: string;
  @XmlElement('Total') total!: Price;
  @XmlElement('Comments', { cdata: true }) comments?: string;
  @XmlElement('Extrinsic') @Type(() => Extrinsic) extrinsics?: Extrinsic[];
}

class Item {
  @XmlAttribute() quantity!: number;
  @XmlAttribute() @BindProperty({ type: Int }) lineNumber?: number;
  @XmlElement('UnitPrice') price!: Price;
  @XmlElement('Extrinsic') @Type(() => Extrinsic) extrinsics?: Extrinsic[];
}

class OrderRequest {
  @XmlElement('OrderRequestHeader') header!: Header;
  @XmlElement('ItemOut') @Type(() => Item) items!: Item[];
}

class Request {
  @XmlAttribute() deploymentMode?: string;
  @XmlElement('OrderRequest') order!: OrderRequest;
}

@XmlRoot('cXML')
class OrderMessage {
  @XmlAttribute('payloadID') id!: string;
  @XmlAttribute('xml:lang') language?: string;
  @XmlElement('Request') request!: Request;
}

export const order = { type: OrderMessage, options: { doctype: { name: 'cXML', systemId: 'cXML.dtd' } } };
