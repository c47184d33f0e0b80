// In the shape of a UBL invoice: three namespaces, exact amounts, a day, a time and an attachment.
import { Type } from 'class-transformer';
import {
  arrayOf,
  BindProperty,
  DateOnly,
  Decimal,
  TimeOnly,
  XmlAttribute,
  XmlElement,
  XmlRoot,
  XmlText,
} from 'nestjs-mvc-kit';

const UBL = 'urn:oasis:names:specification:ubl:schema:xsd';
const prefixes = { cac: `${UBL}:CommonAggregateComponents-2`, cbc: `${UBL}:CommonBasicComponents-2` };
const Aggregate = (name: string) => XmlElement(name, { namespace: prefixes.cac });
const Basic = (name: string) => XmlElement(name, { namespace: prefixes.cbc });

class Quantity {
  @XmlAttribute() unitCode!: string;
  @XmlText() @BindProperty({ type: Decimal }) value!: string;
}

class Amount {
  @XmlAttribute('currencyID') currency!: string;
  @XmlText() @BindProperty({ type: Decimal }) value!: string;
}

class BinaryObject {
  @XmlAttribute() mimeCode!: string;
  @XmlText() @BindProperty({ type: Buffer }) bytes!: Buffer;
}

class DocumentReference {
  @Basic('EmbeddedDocumentBinaryObject') attachment!: BinaryObject;
}

class ExchangeRate {
  @Basic('CalculationRate') rate!: number;
}

class InvoiceLine {
  @Basic('InvoicedQuantity') quantity!: Quantity;
  @Basic('LineExtensionAmount') amount!: Amount;
}

@XmlRoot({ namespace: `${UBL}:Invoice-2` })
class Invoice {
  @Basic('ID') id!: string;
  @Basic('IssueDate') @BindProperty({ type: DateOnly }) day!: string;
  @Basic('IssueTime') @BindProperty({ type: TimeOnly }) time!: string;
  @Basic('Note') @BindProperty({ type: arrayOf(String) }) notes!: string[];
  @Aggregate('AdditionalDocumentReference') reference!: DocumentReference;
  @Aggregate('PaymentExchangeRate') exchangeRate!: ExchangeRate;
  @Aggregate('InvoiceLine') @Type(() => InvoiceLine) lines!: InvoiceLine[];
}

export const invoice = { type: Invoice, options: { prefixes } };
