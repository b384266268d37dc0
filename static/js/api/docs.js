// Draws the schema with the copy of Swagger UI that the site serves.

const box = document.getElementById("api-docs");

window.SwaggerUIBundle({
  domNode: box,
  url: box.dataset.schema,
  deepLinking: true,
  defaultModelsExpandDepth: 0,
  validatorUrl: null, // it would send the schema's address to an outside service
});
