// What the scripts say. The page holds each sentence in its own language, as a data attribute.

export function words(name, values = {}) {
  const sentence = document.getElementById("the-words").dataset[name];
  return sentence.replace(/\{(\w+)\}/g, (_, key) => values[key]);
}
