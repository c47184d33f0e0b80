import { Exclude } from 'class-transformer';
import { BindProperty, Display, FormFile } from 'nestjs-mvc-kit';

/** The import page's fields. The handler binds each of them as an `XDocument`. */
export class ImportForm {
  @Display('Paste XML', { as: 'textarea' }) @BindProperty() xml?: string;
  @Display('Or choose a file') @BindProperty() file?: FormFile;
}

/** What an import has saved, or a dry run would have. */
export class ImportReport {
  /** Stays in the form after a dry run, ready to be imported. */
  @Exclude() xml?: string;

  constructor(
    readonly dryRun: boolean,
    readonly orders: number,
    readonly total: number,
  ) {}
}
