// In the shape of a SOAP message from .NET: xsi:type, a subclass in another namespace, and a list of strings.
import { Type } from 'class-transformer';
import { arrayOf, BindProperty, Decimal, XmlArray, XmlElement, XmlRoot } from 'nestjs-mvc-kit';

const SOAP = 'http://schemas.xmlsoap.org/soap/envelope/';
const ARRAYS = 'http://schemas.microsoft.com/2003/10/Serialization/Arrays';
const [TILL, VOUCHERS] = ['urn:example:till', 'urn:example:vouchers'];

class Payment {
  @XmlElement('Sum') @BindProperty({ type: Decimal }) sum!: string;
}

class Card extends Payment {
  @XmlElement('Type') type?: string;
}

@XmlRoot({ namespace: VOUCHERS })
class Voucher extends Payment {
  @XmlElement('Code', { namespace: VOUCHERS }) code!: string;
}

const subTypes = [Payment, Card, Voucher].map((value) => ({ name: value.name, value }));
const AnyPayment = () => Type(() => Payment, { discriminator: { property: 'type', subTypes } });

class Settle {
  @XmlArray('Payments', { kind: 'xsi:type' }) @AnyPayment() payments!: Payment[];
  @XmlArray('Tags', { item: 'string', itemNamespace: ARRAYS })
  @BindProperty({ type: arrayOf(String) })
  tags!: string[];
  @XmlElement('Tip', { kind: 'xsi:type' }) @AnyPayment() tip!: Payment | null;
}

class Body {
  @XmlElement('Settle', { namespace: TILL }) settle!: Settle;
}

@XmlRoot({ namespace: SOAP })
class Envelope {
  @XmlElement('Body') body!: Body;
}

export const soap = { type: Envelope, options: { prefixes: { soap: SOAP, till: TILL } } };
