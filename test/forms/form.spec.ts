import { Controller, Get, Post, Query } from '@nestjs/common';
import { Exclude, Type } from 'class-transformer';
import {
  ArrayNotEmpty,
  Equals,
  IsBoolean,
  IsEmail,
  IsEnum,
  IsIn,
  IsInt,
  IsNumber,
  IsObject,
  IsOptional,
  IsString,
  Length,
  Max,
  MaxLength,
  Min,
  MinDate,
  ValidateIf,
  ValidateNested,
} from 'class-validator';
import fc from 'fast-check';
import {
  AcceptAjax,
  arrayOf,
  BindModelState,
  BindNever,
  BindProperty,
  DateOnly,
  Decimal,
  Display,
  fieldNameOf,
  type Form,
  FormFile,
  formResult,
  FromForm,
  FromQuery,
  FromRequest,
  Int,
  json,
  type ModelState,
  OutputCache,
  view,
} from 'nestjs-mvc-kit';
import { describe, expect, it } from 'vitest';
import { multipart, PLATFORMS, useApp } from '../support/app.js';
import { seeded } from '../support/property.js';
import { BY_QUERY, conventions, everything, RoundTripController, trip } from './round-trip.js';
import { encoded, ENGINES, type Pair, pairsOf, postedBy, withViews } from './support.js';

enum Level {
  Basic = 1,
  Advanced = 2,
}

class Course {
  @IsString() @MaxLength(20) title!: string;
  @IsInt() @Min(1) @Max(9) credits!: number;
  @IsBoolean() isOpen = false;
}

class Named {
  @Display('Name <b>') @Length(3, 50) name!: string;
}

class DepartmentForm extends Named {
  @Display('Budget') @BindProperty({ type: Decimal, required: true }) budget!: string;
  @BindProperty({ type: DateOnly, required: true }) startDate!: string;
  @IsOptional() @IsEnum(Level) level?: Level;
  @IsInt() administratorID!: number;
  @Display('Days', { as: 'checkbox' }) @IsIn(['Mon', 'Tue'], { each: true }) days: string[] = ['Mon'];
  @ValidateNested() @Type(() => Course) @ArrayNotEmpty() courses: Course[] = [];
}

class Account {
  @IsEmail() email!: string;
  @IsString() newPassword!: string;
  @IsString() userPwd!: string;
  @Display('PIN', { as: 'password' }) @IsString() pin!: string;
  @Exclude({ toPlainOnly: true }) @IsString() apiKey!: string;
  @BindProperty() photo!: FormFile;
  @BindNever() @IsString() role!: string;
  @Exclude() @IsString() hash!: string;
  @BindProperty({ from: 'header', name: 'x-tenant' }) tenant!: string;
  @Equals(true) @IsBoolean() terms!: boolean;
  @ValidateIf((account) => account.terms) @IsNumber() @Min(1) limit!: number;
  @IsOptional() @MinDate(new Date('2031-01-01T00:00:30Z')) until!: Date;
  salary!: number;
}

class Circle {
  @IsNumber() radius!: number;
}
class Label {
  @IsString() text!: string;
}
class Category {
  @IsString() name!: string;
  @IsOptional() @ValidateNested() @Type(() => Category) parent?: Category;
  @ValidateNested() @Type(() => Category) children: Category[] = [];
  @IsOptional()
  @ValidateNested()
  @Type(() => Object, {
    discriminator: {
      property: 'kind',
      subTypes: [
        { name: 'circle', value: Circle },
        { name: 'label', value: Label },
      ],
    },
  })
  icon?: Circle | Label;
}

class Outcome {
  @IsString() error!: string;
}
class Exam {
  @BindProperty({ type: arrayOf(Int) }) marks: number[] = [];
  @IsOptional() @IsObject() extras?: Record<string, string>;
  @ValidateNested() @Type(() => Outcome) outcome!: Outcome;
}

class Enrolment {
  @IsString() student!: string;
  @IsOptional() @ValidateNested() @Type(() => Course) elective?: Course;
}

class Search {
  @IsOptional() @IsNumber() maxPrice?: number;
}

const DEPARTMENT = {
  id: 7,
  name: 'English',
  budget: '350000.50',
  startDate: '2031-03-04',
  level: Level.Advanced,
  administratorID: 2,
  days: ['Tue'],
  courses: [
    { title: 'Poetry', credits: 3, isOpen: true },
    { title: 'Drama', credits: 4, isOpen: false },
  ],
};
const choices = { administratorID: [1, 2].map((value) => ({ value, label: `Demo <${value}>` })) };
const SECRETS = {
  newPassword: 's1',
  userPwd: 's0',
  pin: 's2',
  apiKey: 's3',
  role: 's4',
  hash: 's5',
  tenant: 's6',
  salary: 's7',
};
let reads = 0;

@Controller()
class FormsController {
  @Get('edit') @AcceptAjax() edit(@FromRequest('view') name: string = 'data') {
    return view(name, DEPARTMENT, { form: DepartmentForm, choices });
  }
  @Post('edit') save(
    @FromForm() sent: DepartmentForm,
    @BindModelState() state: ModelState,
    @Query('view') name = 'data',
  ) {
    for (const course of sent.courses)
      if (course.title === 'Taken') state.addError(fieldNameOf(course, 'title'), 'That title is taken');
    if (sent.name === 'Closed') for (const key of ['', 'owner']) state.addError(key, `Not now (${key})`);
    return formResult({ success: json(sent), failure: view(name, sent, { choices }) });
  }
  @Post('rename') rename(
    @FromForm('department', { include: ['name'] }) _sent: DepartmentForm,
    @BindModelState() _state: ModelState,
  ) {
    return view('data', DEPARTMENT, { form: DepartmentForm });
  }
  @Get('new') create() {
    return view('data', undefined, { form: DepartmentForm });
  }
  @Get('cached') @OutputCache() cached() {
    return view('data', DEPARTMENT, { form: DepartmentForm });
  }
  @Get('unread') unread() {
    const days = { [Symbol.iterator]: () => [++reads].values() };
    const courses = [
      {
        get title() {
          return ++reads;
        },
      },
    ];
    return view('plain', { days, courses }, { form: DepartmentForm });
  }
  @Get('classless') classless() {
    return view('data', DEPARTMENT);
  }
  @Get('account') account() {
    return view('data', Object.assign(new Account(), SECRETS));
  }
  @Post('account') saveAccount(@FromForm() account: Account, @BindModelState() _state: ModelState) {
    return view('data', account);
  }
  @Get('category') category() {
    const root = Object.assign(new Category(), {
      name: 'Root',
      icon: Object.assign(new Label(), { text: 'R' }),
    });
    root.children = [Object.assign(new Category(), { name: 'Leaf', parent: root })];
    return view('data', root);
  }
  @Post('category') saveCategory(@FromForm() category: Category) {
    return json(category);
  }
  @Post('exam') exam(@FromForm() exam: Exam, @BindModelState() _state: ModelState) {
    return view('data', exam);
  }
  @Get('enrol') showEnrolment() {
    return view('data', new Enrolment());
  }
  @Post('enrol') enrol(@FromForm() enrolment: Enrolment, @BindModelState() _state: ModelState) {
    return view('data', enrolment);
  }
  @Get('search') search(@FromQuery() search: Search) {
    return view('data', search);
  }
}

describe.each(PLATFORMS)('form on %s', (platform) => {
  const app = useApp(platform, {
    controllers: [FormsController, RoundTripController],
    mvc: BY_QUERY,
    main: withViews('ejs'),
  });
  const formAt = async (path: string, pairs?: Pair[]): Promise<any> =>
    JSON.parse((await app.send(path, pairs && { form: encoded(pairs) })).text);
  /** The untouched form's pairs, without those that start with one of `removed`, and with `added`. */
  const changed = async (removed: string[], added: Record<string, string>, query = '') => [
    ...postedBy(await formAt(`/edit${query}`)).filter(
      ([name]) => !removed.some((one) => name.startsWith(one)),
    ),
    ...Object.entries(added),
  ];

  it('binds the model that it showed, in any culture and zone', async () => {
    const property = fc.asyncProperty(everything, conventions, async (model, query) => {
      trip.shown = model;
      const form: Form = await formAt(`/?view=data&${query}`);
      expect((await app.send(`/?${query}`, { form: encoded(postedBy(form)) })).text).toBe('Bound');
      expect(trip.bound).toStrictEqual(model);
    });
    await fc.assert(property, seeded(60));
  });

  it("describes each field, a base class's first", async () => {
    const { fields, errors, hidden } = await formAt('/edit');
    const summary = ({ name, label, type, value, attributes }: any) => [name, label, type, value, attributes];
    expect(Object.values(fields).map(summary)).toEqual([
      ['name', 'Name <b>', 'text', 'English', 'required minlength="3" maxlength="50"'],
      ['budget', 'Budget', 'number', '350000.50', 'required step="any"'],
      ['startDate', 'Start date', 'date', '2031-03-04', 'required'],
      ['level', 'Level', 'select', '2', ''],
      ['administratorID', 'Administrator ID', 'select', '2', 'required'],
      ['days', 'Days', 'checkbox', ['Tue'], ''],
      ['courses', 'Courses', 'list', '', ''],
    ]);
    expect(fields.level.options).toMatchObject([
      { value: '', selected: false },
      { value: '1', label: 'Basic', selected: false },
      { value: '2', label: 'Advanced', selected: true },
    ]);
    expect(fields.administratorID.options.map(({ label }: any) => label)).toEqual(['Demo <1>', 'Demo <2>']);
    expect(fields.courses.items[1].fields).toMatchObject({
      credits: {
        name: 'courses[1].credits',
        id: 'courses-1-credits',
        attributes: 'required min="1" max="9"',
      },
      isOpen: { type: 'checkbox', value: 'true', checked: false, required: false },
    });
    expect([errors, hidden.map(({ name, value }: any) => `${name}=${value}`)]).toEqual([
      [],
      ['days=', 'courses=', 'courses[0].isOpen=false', 'courses[1].isOpen=false'],
    ]);
  });

  it('writes money as the culture does, and a number input with a point', async () => {
    const german = await formAt('/edit?culture=de-DE');
    expect(german.fields.budget).toMatchObject({
      type: 'text',
      value: '350000,50',
      attributes: 'required inputmode="decimal"',
    });
    const { fields, hidden } = await formAt('/edit?culture=en-GB');
    expect(fields.budget).toMatchObject({ type: 'number', value: '350000.50' });
    expect(hidden).toContainEqual({ name: '__Invariant', value: 'budget' });
  });

  it('never follows the culture in a search form, whose query does not', async () => {
    const { fields, hidden } = await formAt('/search?culture=de-DE&maxPrice=1.50');
    expect([fields.maxPrice.type, fields.maxPrice.value, hidden]).toEqual(['number', '1.50', []]);
  });

  it("starts an empty form with the class's defaults", async () => {
    const { name, days, level, courses } = (await formAt('/new')).fields;
    expect([name.value, days.value, level.options[0].selected, courses.items]).toEqual([
      '',
      ['Mon'],
      true,
      [],
    ]);
  });

  it('comes back with exactly what was typed, beside each error', async () => {
    const typed = { name: ' x', budget: '1.2,3,4', startDate: '30.02.2031', level: 'Expert' };
    const { fields, errors } = await formAt('/edit?culture=de-DE', await changed(Object.keys(typed), typed));
    for (const [name, value] of Object.entries(typed)) {
      expect(fields[name]).toMatchObject({ value, errors: [expect.any(String)] });
      expect(fields[name].attributes).toContain(`aria-invalid="true" aria-describedby="${name}-error"`);
    }
    // A date input would have shown nothing.
    expect([fields.startDate.type, pairsOf(fields.level), errors]).toEqual([
      'text',
      [['level', 'Expert']],
      [],
    ]);
  });

  it('keeps each row and its errors together when one is removed and an invalid one is added', async () => {
    const { template, nextIndex } = (await formAt('/edit')).fields.courses;
    const row = (name: string) => template.fields[name].name.replace(template.placeholder, nextIndex);
    expect(template.hidden).toEqual([{ name: 'courses[__index__].isOpen', value: 'false' }]);
    const pairs = await changed(['courses[0]'], { [row('title')]: 'Taken', [row('credits')]: 'many' });
    const { courses } = (await formAt('/edit', pairs)).fields;
    expect(courses.items.map(({ fields }: any) => fields)).toMatchObject([
      {
        title: { name: 'courses[1].title', value: 'Drama', errors: [] },
        credits: { value: '4', errors: [] },
      },
      {
        title: { name: 'courses[2].title', value: 'Taken', errors: ['That title is taken'] },
        credits: { value: 'many', errors: [expect.stringContaining('integer')] },
      },
    ]);
    expect(courses.nextIndex).toBe(3);
  });

  it('keeps the order and the indexes of a list that names them', async () => {
    const rows = { 'courses[a].title': 'A', 'courses[b].title': 'B' };
    const listed: Pair[] = [
      ...(await changed(['courses['], rows)),
      ['courses.index', 'b'],
      ['courses.index', 'a'],
    ];
    const again = await formAt('/edit', postedBy(await formAt('/edit', listed)));
    expect(again.fields.courses.items.map(({ fields }: any) => fields.title.value)).toEqual(['B', 'A']);
    expect(again.fields.courses.template.hidden).toContainEqual({
      name: 'courses.index',
      value: '__index__',
    });
  });

  it('empties a list whose boxes are all unticked, or whose rows are all removed', async () => {
    const pairs = (await changed([], {})).filter(([name, value]) => name !== 'days' || value === '');
    expect((await formAt('/edit', pairs)).days).toEqual([]);
    const { days, courses } = (
      await formAt(
        '/edit',
        pairs.filter(([name]) => !name.startsWith('courses[')),
      )
    ).fields;
    expect([days.value, courses.items, courses.errors.length]).toEqual([[], [], 1]);
  });

  it('keeps a row of a simple list that was left blank, beside its error', async () => {
    const sent = ['', '1', '', '3'].map((mark): Pair => ['marks', mark]);
    const { marks } = (await formAt('/exam', sent)).fields;
    expect([marks.items.map(({ value }: any) => value), marks.errors]).toEqual([
      ['1', '', '3'],
      ['marks must have a value'],
    ]);
  });

  it("has no input for a free-form object, and no id that is also that of a field's errors", async () => {
    const { fields } = await formAt('/exam', [['marks', '']]);
    expect(Object.keys(fields)).toEqual(['marks', 'outcome']);
    expect(fields.outcome.fields.error.id).not.toBe(`${fields.outcome.id}-error`);
  });

  it('lets an optional nested model stay absent, until one of its fields is filled in', async () => {
    const errorsIn = ({ fields }: any) =>
      Object.values<any>(fields.elective.fields).map(({ errors }) => errors.length > 0);
    const blank = await formAt('/enrol');
    expect(blank.fields.elective.fields.title).toMatchObject({ required: false, value: '' });

    const refused = await formAt('/enrol', postedBy(blank));
    expect([refused.fields.student.errors.length, errorsIn(refused)]).toEqual([1, [false, false, false]]);
    expect(postedBy(refused)).toEqual(postedBy(blank));

    const adding = async (pair: Pair) => errorsIn(await formAt('/enrol', [...postedBy(blank), pair]));
    expect(await adding(['elective.title', 'false'])).toEqual([false, true, false]);
    expect(await adding(['elective.isOpen', 'true'])).toEqual([true, true, false]);
  });

  it('gives the form the errors that no field takes', async () => {
    expect((await formAt('/edit', await changed(['name'], { name: 'Closed' }))).errors).toEqual([
      'Not now ()',
      'Not now (owner)',
    ]);
  });

  it("follows the argument's prefix and include", async () => {
    const { fields } = await formAt('/rename', [['department.name', 'x']]);
    expect(Object.values(fields)).toMatchObject([
      { name: 'department.name', value: 'x', errors: [expect.any(String)] },
    ]);
  });

  it('does not let a link fill it in', async () => {
    expect((await formAt('/edit?name=Planted')).fields.name.value).toBe('English');
  });

  it('prints no password, no file and nothing that may not bind', async () => {
    const shown = await app.send('/account');
    const refused = await app.send('/account', {
      multipart: multipart(...Object.entries(SECRETS), ['photo', new File(['s8'], 's9.png')]),
      headers: { 'x-tenant': 's6' },
    });
    for (const { text } of [shown, refused]) {
      expect(text).not.toMatch(/s\d/);
      expect(Object.values<any>(JSON.parse(text).fields).map(({ name, type }) => `${name} ${type}`)).toEqual([
        'email email',
        'newPassword password',
        'userPwd password',
        'pin password',
        'apiKey password',
        'photo file',
        'terms checkbox',
        'limit number',
        'until datetime-local',
      ]);
    }
  });

  it('asks the browser to check only what the server is sure to', async () => {
    const { terms, limit, until } = (await formAt('/account?zone=Europe/Berlin')).fields;
    expect([terms, limit, until].map(({ attributes }) => attributes)).toEqual([
      'required',
      'step="any"',
      'min="2031-01-01T01:00"',
    ]);
  });

  it('ends for a class and for data that hold themselves, and names a subclass', async () => {
    const form = await formAt('/category');
    expect(await formAt('/category', postedBy(form))).toEqual({
      name: 'Root',
      children: [{ name: 'Leaf', children: [] }],
      icon: expect.objectContaining({ text: 'R' }),
    });
    expect(form.fields.children.template.fields.name.name).toBe('children[__index__].name');
  });

  it('is worked out only for a template that reads it, and needs a class', async () => {
    expect([(await app.send('/unread')).text, reads]).toEqual(['plain', 0]);
    expect(await formAt('/classless')).toBeNull();
  });

  it('is given to the fragment of an htmx request too', async () => {
    const { text } = await app.send('/edit', { headers: { 'hx-request': 'true' } });
    expect(JSON.parse(text).fields.administratorID.options).toHaveLength(2);
  });

  it("stays out of the output cache where it follows the request's culture", async () => {
    expect((await app.send('/cached')).headers['x-cache']).toBe('BYPASS');
  });

  describe.each(ENGINES)('in %s', (engine) => {
    const pages = useApp(platform, { controllers: [FormsController], main: withViews(engine) });

    it("keeps users' text as text", async () => {
      const attack = '"><script>\'';
      const names = ['name', 'budget', 'level', 'days', 'courses[0].credits', `courses[${attack}].title`];
      const form = encoded([...names, 'courses.index'].map((name) => [name, attack]));
      const { text } = await pages.send('/edit?view=editor', { form });
      expect(text).toMatch(/name="budget" type="text" value="(&#34;|&quot;)&gt;&lt;script&gt;&#(39|x27);"/);
      expect(text).toContain('Name &lt;b&gt;');
      expect(text).not.toMatch(/<script|<b>|<1>/);
    });
  });
});
