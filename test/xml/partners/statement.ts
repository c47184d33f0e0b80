// In the shape of an ISO 20022 statement: a choice of a day or an instant, and an envelope for any XML.
import { Type } from 'class-transformer';
import { IsISO8601 } from 'class-validator';
import {
  BindProperty,
  DateOnly,
  Decimal,
  enumOf,
  XElement,
  XmlAttribute,
  XmlElement,
  XmlRoot,
  XmlText,
} from 'nestjs-mvc-kit';

class Amount {
  @XmlAttribute('Ccy') currency!: string;
  @XmlText() @BindProperty({ type: Decimal }) value!: string;
}

class DayOrInstant {
  @XmlElement('Dt') @BindProperty({ type: DateOnly }) day?: string;
  @XmlElement('DtTm') instant?: Date;
}

class Entry {
  @XmlElement('Amt') amount!: Amount;
  @XmlElement('CdtDbtInd') @BindProperty({ type: enumOf(['CRDT', 'DBIT']) }) direction!: string;
  @XmlElement('RvslInd') isReversal?: boolean;
  @XmlElement('BookgDt') booked!: DayOrInstant;
}

class Statement {
  @XmlElement('Id') id!: string;
  @XmlElement('ElctrncSeqNb') @BindProperty({ type: BigInt }) sequence!: bigint;
  // Text, because a Date would not keep the offset.
  @XmlElement('CreDtTm') @IsISO8601() created!: string;
  @XmlElement('Ntry') @Type(() => Entry) entries!: Entry[];
}

class Supplement {
  @XmlElement('Envlp') envelope!: XElement;
}

class Message {
  @XmlElement('Stmt') @Type(() => Statement) statements!: Statement[];
  @XmlElement('SplmtryData') supplement!: Supplement;
}

@XmlRoot('Document', { namespace: 'urn:iso:std:iso:20022:tech:xsd:camt.053.001.08' })
class StatementDocument {
  @XmlElement('BkToCstmrStmt') message!: Message;
}

export const statement = { type: StatementDocument, options: {} };
