// The members of an interface, as its callers see them and as its implementations do.
import {
  countsItsArray,
  inputsOf,
  type InterfaceDescription,
  keyOf,
  type MethodDescription,
  type ParameterDescription,
  type TypeName,
} from '../../framework/features/winrt/projection/description.js';
import { identifier } from '../typescript/module-scope.js';
import type { TypeText, Way } from './type-text.js';

type TextOf = (parameter: ParameterDescription) => string;

function comment(text: string): string {
  const line = text.replace(/[\s\p{Cc}\p{Bidi_Control}]+/gu, ' ').trim();
  return `/** ${line.replaceAll('*/', '*\\/')} */`;
}

/** The lines of a declaration, after a comment if it is deprecated. */
export function noted(deprecated: string | undefined, line: string): string[] {
  return deprecated === undefined ? [line] : [comment(`@deprecated ${deprecated}`), line];
}

function parameterList(parameters: readonly ParameterDescription[], textOf: TextOf): string {
  return parameters.map((parameter) => `${identifier(parameter[0])}: ${textOf(parameter)}`).join(', ');
}

function resultOf(outputs: readonly ParameterDescription[], textOf: TextOf): string {
  if (outputs.length <= 1) return outputs.length === 0 ? 'void' : textOf(outputs[0]);
  return `{ ${outputs.map((output) => `${output[0]}: ${textOf(output)}`).join('; ')} }`;
}

function outputsOf({ parameters = [], result }: MethodDescription, withFilled: boolean): ParameterDescription[] {
  const outputs = parameters.filter(
    ([, , passing]) => passing === 'out' || passing === 'receiveArray' || (withFilled && passing === 'fillArray'),
  );
  return result ? [...outputs, result] : outputs;
}

interface Property {
  /** The accessor in whose place it is declared. */
  readonly first: MethodDescription;
  get?: MethodDescription;
  put?: MethodDescription;
}

type Properties = ReadonlyMap<string, Property>;

function propertiesOf(methods: readonly MethodDescription[]): Properties {
  const properties = new Map<string, Property>();
  methods.forEach((method) => {
    if (method.role !== 'get' && method.role !== 'put') return;
    const property = properties.get(method.name) ?? { first: method, get: undefined, put: undefined };
    property[method.role] = method;
    properties.set(method.name, property);
  });
  return properties;
}

export class MemberText {
  constructor(private readonly text: TypeText) {}

  /** What a caller passes, between the brackets. */
  arguments(inputs: readonly ParameterDescription[]): string {
    return parameterList(inputs, (input) => this.text.parameter(input, 'sent'));
  }

  forCallers({ methods }: InterfaceDescription): string[] {
    const properties = propertiesOf(methods);
    const sharedNames = new Set(methods.flatMap(({ name, key, gap }) => (key && gap === undefined ? [name] : [])));
    // The compiler takes the first overload that fits, as the run time does.
    const ordered = [...methods.filter(({ isDefault }) => isDefault), ...methods.filter(({ isDefault }) => !isDefault)];
    return ordered.flatMap((method) => {
      if (method.role === 'get' || method.role === 'put') return this.#property(method, properties, 'received');
      const key = keyOf(method);
      if (method.gap !== undefined)
        return sharedNames.has(key) ? [] : [comment(`A gap: ${method.gap}`), `${key}: never;`];
      const result = resultOf(outputsOf(method, false), (output) => this.text.parameter(output, 'received'));
      const signature = `(${this.arguments(inputsOf(method))}): ${result};`;
      const names = method.key === undefined ? [key] : [method.name, key];
      return names.flatMap((name) => noted(method.deprecated, name + signature));
    });
  }

  /** Each slot has its own name, and an array to fill is a capacity that comes in and an array that goes out. */
  forImplementations(name: string, { methods }: InterfaceDescription): string[] {
    const properties = propertiesOf(methods);
    return methods.flatMap((method) => {
      if (method.gap !== undefined) return [];
      if (method.role === 'get' || method.role === 'put') return this.#property(method, properties, 'sent');
      const inputs = parameterList(inputsOf(method), (input) =>
        input[2] === 'fillArray' ? 'number' : this.text.parameter(input, 'received'),
      );
      const outputs = outputsOf(countsItsArray(method, name) ? { ...method, result: undefined } : method, true);
      const result = resultOf(outputs, ([key, type, passing]) =>
        this.text.parameter([key, type, passing === 'fillArray' ? 'passArray' : passing], 'sent'),
      );
      return noted(method.deprecated, `${keyOf(method)}(${inputs}): ${result};`);
    });
  }

  /** The type of the handler of each event. */
  events({ methods }: InterfaceDescription, isDelegate: (type: TypeName) => boolean): string[] {
    return methods.flatMap(({ role, name, parameters, deprecated }) => {
      const handler = role === 'add' ? parameters?.[0][1] : undefined;
      if (handler === undefined || !isDelegate(handler)) return [];
      return noted(deprecated, `${name}: $.Handler<${this.text.members(handler, '.Implementation')}>;`);
    });
  }

  /** `read` is the way in which a getter's value goes. */
  #property(accessor: MethodDescription, properties: Properties, read: Way): string[] {
    const { name, gap, deprecated } = accessor;
    const property = properties.get(name);
    if (property?.first !== accessor) return [];
    if (gap !== undefined) return [comment(`A gap: ${gap}`), `${name}: never;`];
    const got = property.get?.result;
    const put = property.put?.parameters?.[0];
    const getter = got && this.text.parameter(got, read);
    const setter = put && this.text.parameter(put, 'sent');
    if (!setter) return noted(deprecated, `readonly ${name}: ${getter};`);
    if (getter === setter || read === 'sent') return noted(deprecated, `${name}: ${setter};`);
    const setting = noted(deprecated, `set ${name}(value: ${setter});`);
    return getter ? [...noted(deprecated, `get ${name}(): ${getter};`), ...setting] : setting;
  }
}
