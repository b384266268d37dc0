// Draws the schema with the copy of Swagger UI that the site serves.

const box = document.getElementById("api-docs");

// Swagger UI fills a form's fields with samples such as "string", which "Try it out" would store as real values.
const blankSample = (schema) => {
  const { type, default: preset = "" } = schema.toJS?.() ?? schema;
  return type === "array" ? [] : preset;
};

const blankForms = () => ({
  wrapComponents: {
    ParameterIncludeEmpty: () => () => null, // without this tick box, a field that is left empty is not sent
    RequestBody:
      (Original, { React }) =>
      (props) =>
        React.createElement(
          Original,
          props.contentType?.startsWith("multipart/") ? { ...props, fn: { ...props.fn, getSampleSchema: blankSample } } : props,
        ),
  },
});

window.SwaggerUIBundle({
  domNode: box,
  url: box.dataset.schema,
  deepLinking: true,
  defaultModelsExpandDepth: 0,
  validatorUrl: null, // it would send the schema's address to an outside service
  plugins: [blankForms],
});
