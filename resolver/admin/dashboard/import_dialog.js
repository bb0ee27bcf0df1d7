// Importing a zone file, in two steps: a dry run that shows what would change, and then the import.

import {importZone} from './api.js';
import {openDialog} from './dialog.js';
import {fill, html} from './dom.js';
import {asSentence, countOf, nameText, withCommas} from './format.js';
import {goTo, zoneLink} from './places.js';
import {ApiError} from './request.js';
import {field, notice, toast, verbatim} from './widgets.js';

/** @param {import('./types.js').ImportedZone} report */
function forecastText({zone, outcome, records, added, removed}) {
  if (outcome === 'created') {
    return `This creates ${nameText(zone)}, with ${countOf(records, 'record')}.`;
  }
  if (outcome === 'unchanged') {
    return `${nameText(zone)} has just these records already.`;
  }
  const counts = added === undefined ? '' : `: ${withCommas(added)} added, ${withCommas(removed ?? 0)} removed`;
  return `This replaces ${nameText(zone)} with ${countOf(records, 'record')}${counts}.`;
}

/** @param {import('./types.js').Imported} forecast */
function describeForecast({zones: [report], warnings}) {
  const lines = [
    ...(report.some_removed ?? []).map((line) => html('del', {}, `− ${line}`)),
    ...(report.some_added ?? []).map((line) => html('ins', {}, `+ ${line}`)),
  ];
  const items = warnings.map((warning) => html('li', {}, asSentence(warning)));
  return [
    notice('accent', forecastText(report)),
    warnings.length > 0 && notice('warning', html('ul', {}, items)),
    lines.length > 0 && html('pre', {}, lines),
  ];
}

/** @param {string} [zone] Without it, the user names one. */
export function openImportDialog(zone) {
  const origin = html('input',
      {name: 'zone', value: zone, required: true, autofocus: true, placeholder: 'example.org', ...verbatim});
  const file = html('input', {name: 'file', type: 'file'});
  const text = html('textarea', {name: 'text', rows: 6, wrap: 'off', ...verbatim});
  const discard = html('input', {name: 'discard', type: 'checkbox'});
  const forecast = html('div', {class: 'forecast', role: 'status'});
  let isChecked = false;

  /** @param {?import('./types.js').Imported} result */
  function setForecast(result) {
    isChecked = result !== null;
    fill(forecast, result && describeForecast(result));
    fill(confirm, isChecked ? 'Import' : 'Preview');
    forecast.scrollIntoView({block: 'nearest'});
  }

  async function submit() {
    const source = file.files?.[0] ?? text.value;
    if (source === '') {
      throw new ApiError(400, 'Choose a zone file, or paste its text.');
    }
    const options = {dry_run: !isChecked, discard_updates: discard.checked};
    const result = await importZone(origin.value.trim(), source, options);
    if (!isChecked) {
      setForecast(result);
      return 'stay open';
    }
    const [report] = result.zones;
    toast(report.outcome === 'unchanged' ? 'Nothing changed' : `Imported ${nameText(report.zone)}`);
    return goTo(zoneLink(report.zone));
  }

  const confirm = openDialog({
    title: zone ? `Import ${nameText(zone)}` : 'Import a zone',
    content: [
      !zone && field('Zone', origin),
      field('Zone file', file),
      field('Or its text', text),
      html('label', {class: 'choice'}, discard, 'Discard updates made since the last import'),
      forecast,
    ],
    action: 'Preview',
    submit,
  });
  confirm.form?.addEventListener('input', () => {
    text.disabled = Boolean(file.files?.length);
    if (isChecked) {
      setForecast(null);
    }
  });
}
