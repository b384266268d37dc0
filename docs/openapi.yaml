openapi: 3.1.0
info:
  title: MS Confirm API
  version: '1'
  description: |-
    Send batches, follow them, and fetch results and reports. Send a token as `Authorization: Bearer TOKEN`. Reading needs the scope `read`. Creating and changing need the scope `submit`. A token can never sign.

    A result is final only if its `approved` is true. Lists come oldest first; follow `next` until it is null. Retention times are in minutes. Errors follow RFC 9457, and name the field in `errors`.
paths:
  /api/v1/audit-events/:
    get:
      operationId: list_audit_events
      description: Lists the events of the audit trail, in the order of their numbers.
      summary: List audit events
      parameters:
      - in: query
        name: action
        schema:
          type: string
          minLength: 1
          maxLength: 100
        description: The kind of event, such as `batch.approved`.
      - in: query
        name: actor
        schema:
          type: string
          minLength: 1
          maxLength: 150
        description: A user name.
      - in: query
        name: batch
        schema:
          type: integer
          maximum: 9007199254740991
          minimum: 1
          format: int64
        description: A batch's id.
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
          pattern: ^[0-9]{1,18}$
        description: Where the page starts. Take it from an earlier reply; the link
          `next` contains it.
      - in: query
        name: page_size
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 100
      - in: query
        name: subject
        schema:
          type: string
          minLength: 1
          maxLength: 200
        description: The record concerned, such as `result:12`.
      tags:
      - Audit trail
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: object
                properties:
                  next:
                    type:
                    - string
                    - 'null'
                    format: uri
                    description: The next page, or null at the end.
                  results:
                    type: array
                    items:
                      $ref: '#/components/schemas/AuditEventReply'
                required:
                - next
                - results
          description: A page.
        '400':
          $ref: '#/components/responses/invalid'
        '401':
          $ref: '#/components/responses/unauthenticated'
        '403':
          $ref: '#/components/responses/forbidden'
        '429':
          $ref: '#/components/responses/throttled'
        '500':
          $ref: '#/components/responses/server_error'
        '503':
          $ref: '#/components/responses/unavailable'
  /api/v1/batches/:
    get:
      operationId: list_batches
      description: Lists the batches, oldest first.
      summary: List batches
      parameters:
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
          pattern: ^[0-9]{1,18}$
        description: Where the page starts. Take it from an earlier reply; the link
          `next` contains it.
      - in: query
        name: method
        schema:
          type: integer
          maximum: 9007199254740991
          minimum: 1
          format: int64
        description: A method's id.
      - in: query
        name: name
        schema:
          type: string
          minLength: 1
          maxLength: 200
        description: The exact name.
      - in: query
        name: page_size
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 100
      - in: query
        name: sample_id
        schema:
          type: string
          minLength: 1
          maxLength: 255
        description: Selects the batches that contain this sample.
      - in: query
        name: status
        schema:
          type: array
          items:
            enum:
            - draft
            - queued
            - processing
            - failed
            - in_review
            - submitted
            - approved
            type: string
            x-spec-enum-id: e1c64bfb9eb7682f
        description: Repeat the parameter to select several values.
      tags:
      - Batches
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: object
                properties:
                  next:
                    type:
                    - string
                    - 'null'
                    format: uri
                    description: The next page, or null at the end.
                  results:
                    type: array
                    items:
                      $ref: '#/components/schemas/BatchReply'
                required:
                - next
                - results
          description: A page of batches.
        '400':
          $ref: '#/components/responses/invalid'
        '401':
          $ref: '#/components/responses/unauthenticated'
        '403':
          $ref: '#/components/responses/forbidden'
        '429':
          $ref: '#/components/responses/throttled'
        '500':
          $ref: '#/components/responses/server_error'
        '503':
          $ref: '#/components/responses/unavailable'
    post:
      operationId: create_batch
      description: With `files`, the batch starts by itself. With only a `worklist`,
        it is a draft to which files are added.
      summary: Create batch
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]([ -~]{0,253}[!-~])?$
        description: 'Your own name for this request. For 30 days, the same request
          with this key from the same account does nothing and gets the first reply,
          with the header `Idempotent-Replayed: true`. The same key with other values
          or files gets 422. A refused request does not use up its key.'
      tags:
      - Batches
      requestBody:
        content:
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/NewBatchRequest'
          application/json:
            schema:
              $ref: '#/components/schemas/RegistrationRequest'
            examples:
              AWorklist:
                value:
                  name: Stimulants 0412
                  method: 1
                  worklist:
                  - file: blank.mzML
                    name: Blank
                    role: blank
                  - file: urine_17.mzML
                    name: Urine 17
                    role: sample
                    sample_id: A-4471017
                  - file: reference.mzML
                    name: Reference
                    role: reference
                summary: A worklist
        required: true
      security:
      - token: []
      responses:
        '202':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/BatchDetail'
          description: The batch has started.
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/BatchDetail'
          description: A draft. Add its files, then start it.
        '400':
          $ref: '#/components/responses/invalid'
        '401':
          $ref: '#/components/responses/unauthenticated'
        '403':
          $ref: '#/components/responses/forbidden'
        '409':
          $ref: '#/components/responses/conflict'
        '411':
          $ref: '#/components/responses/length_required'
        '413':
          $ref: '#/components/responses/too_large'
        '415':
          $ref: '#/components/responses/unsupported_media_type'
        '422':
          $ref: '#/components/responses/key_reused'
        '429':
          $ref: '#/components/responses/throttled'
        '500':
          $ref: '#/components/responses/server_error'
        '503':
          $ref: '#/components/responses/unavailable'
        '507':
          $ref: '#/components/responses/disk_full'
  /api/v1/batches/{id}/:
    get:
      operationId: get_batch
      description: |-
        Gives the batch's progress, and each file's state and error. One unreadable file does not fail a batch.

        | `status` | Meaning |
        | --- | --- |
        | `draft` | The batch has not been started. |
        | `queued`, `processing` | The workers have it. `hold_up` gives the cause of any delay. |
        | `failed` | Nothing could be judged; see `error`. |
        | `in_review` | There are results, but they are drafts. `errors` lists the files that could not be read. |
        | `submitted`, `approved` | Every injection has reached at least that state. |
      summary: Get batch
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      tags:
      - Batches
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/BatchDetail'
          description: The batch.
        '400':
          $ref: '#/components/responses/invalid'
        '401':
          $ref: '#/components/responses/unauthenticated'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/conflict'
        '429':
          $ref: '#/components/responses/throttled'
        '500':
          $ref: '#/components/responses/server_error'
        '503':
          $ref: '#/components/responses/unavailable'
        '507':
          $ref: '#/components/responses/disk_full'
  /api/v1/batches/{id}/amendments/:
    get:
      operationId: list_amendments
      description: Lists the batch's amendments. In each, a supervisor reopened approved
        injections.
      summary: List amendments
      parameters:
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
          pattern: ^[0-9]{1,18}$
        description: Where the page starts. Take it from an earlier reply; the link
          `next` contains it.
      - in: path
        name: id
        schema:
          type: integer
        required: true
      - in: query
        name: page_size
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 100
      tags:
      - Sign-off
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: object
                properties:
                  next:
                    type:
                    - string
                    - 'null'
                    format: uri
                    description: The next page, or null at the end.
                  results:
                    type: array
                    items:
                      $ref: '#/components/schemas/AmendmentReply'
                required:
                - next
                - results
          description: A page.
        '400':
          $ref: '#/components/responses/invalid'
        '401':
          $ref: '#/components/responses/unauthenticated'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/conflict'
        '429':
          $ref: '#/components/responses/throttled'
        '500':
          $ref: '#/components/responses/server_error'
        '503':
          $ref: '#/components/responses/unavailable'
        '507':
          $ref: '#/components/responses/disk_full'
  /api/v1/batches/{id}/csv/:
    get:
      operationId: get_csv
      description: The batch's results as a table.
      summary: Get CSV
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      tags:
      - Reports
      security:
      - token: []
      responses:
        '200':
          content:
            text/csv:
              schema:
                type: string
                format: binary
          description: Content-Disposition names the file.
        '400':
          $ref: '#/components/responses/invalid'
        '401':
          $ref: '#/components/responses/unauthenticated'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/conflict'
        '429':
          $ref: '#/components/responses/throttled'
        '500':
          $ref: '#/components/responses/server_error'
        '503':
          $ref: '#/components/responses/unavailable'
        '507':
          $ref: '#/components/responses/disk_full'
  /api/v1/batches/{id}/curves/:
    get:
      operationId: list_curves
      description: Lists one curve for each analyte with levels. There are none until
        the batch has been judged.
      summary: List curves
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      tags:
      - Results
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: object
                properties:
                  next:
                    type:
                    - string
                    - 'null'
                    format: uri
                    description: The next page, or null at the end.
                  results:
                    type: array
                    items:
                      $ref: '#/components/schemas/CurveReply'
                required:
                - next
                - results
          description: All of them, on one page.
        '400':
          $ref: '#/components/responses/invalid'
        '401':
          $ref: '#/components/responses/unauthenticated'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/conflict'
        '429':
          $ref: '#/components/responses/throttled'
        '500':
          $ref: '#/components/responses/server_error'
        '503':
          $ref: '#/components/responses/unavailable'
        '507':
          $ref: '#/components/responses/disk_full'
  /api/v1/batches/{id}/files/:
    post:
      operationId: add_files
      description: Adds files to a batch. A file that is sent twice counts once. A
        started batch is judged again.
      summary: Add files
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]([ -~]{0,253}[!-~])?$
        description: 'Your own name for this request. For 30 days, the same request
          with this key from the same account does nothing and gets the first reply,
          with the header `Idempotent-Replayed: true`. The same key with other values
          or files gets 422. A refused request does not use up its key.'
      - in: path
        name: id
        schema:
          type: integer
        required: true
      tags:
      - Batches
      requestBody:
        content:
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/NewFilesRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/BatchDetail'
          description: The files are stored.
        '400':
          $ref: '#/components/responses/invalid'
        '401':
          $ref: '#/components/responses/unauthenticated'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/conflict'
        '411':
          $ref: '#/components/responses/length_required'
        '413':
          $ref: '#/components/responses/too_large'
        '415':
          $ref: '#/components/responses/unsupported_media_type'
        '422':
          $ref: '#/components/responses/key_reused'
        '429':
          $ref: '#/components/responses/throttled'
        '500':
          $ref: '#/components/responses/server_error'
        '503':
          $ref: '#/components/responses/unavailable'
        '507':
          $ref: '#/components/responses/disk_full'
  /api/v1/batches/{id}/package/:
    get:
      operationId: get_evidence_package
      description: The batch's evidence package, as a zip that `msconfirm verify_package`
        can check.
      summary: Get evidence package
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      tags:
      - Reports
      security:
      - token: []
      responses:
        '200':
          content:
            application/zip:
              schema:
                type: string
                format: binary
          description: Content-Disposition names the file.
        '400':
          $ref: '#/components/responses/invalid'
        '401':
          $ref: '#/components/responses/unauthenticated'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/conflict'
        '429':
          $ref: '#/components/responses/throttled'
        '500':
          $ref: '#/components/responses/server_error'
        '503':
          $ref: '#/components/responses/unavailable'
        '507':
          $ref: '#/components/responses/disk_full'
  /api/v1/batches/{id}/pdf/:
    get:
      operationId: get_batch_pdf
      description: The issued report if the whole batch is approved. Otherwise a draft,
        with DRAFT in its name.
      summary: Get batch PDF
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      tags:
      - Reports
      security:
      - token: []
      responses:
        '200':
          content:
            application/pdf:
              schema:
                type: string
                format: binary
          description: Content-Disposition names the file.
        '400':
          $ref: '#/components/responses/invalid'
        '401':
          $ref: '#/components/responses/unauthenticated'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/conflict'
        '429':
          $ref: '#/components/responses/throttled'
        '500':
          $ref: '#/components/responses/server_error'
        '503':
          $ref: '#/components/responses/unavailable'
        '507':
          $ref: '#/components/responses/disk_full'
  /api/v1/batches/{id}/reports/:
    get:
      operationId: list_reports
      description: Every report that an approval has issued, for the batch and for
        each sample.
      summary: List reports
      parameters:
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
          pattern: ^[0-9]{1,18}$
        description: Where the page starts. Take it from an earlier reply; the link
          `next` contains it.
      - in: path
        name: id
        schema:
          type: integer
        required: true
      - in: query
        name: page_size
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 100
      tags:
      - Reports
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: object
                properties:
                  next:
                    type:
                    - string
                    - 'null'
                    format: uri
                    description: The next page, or null at the end.
                  results:
                    type: array
                    items:
                      $ref: '#/components/schemas/ReportReply'
                required:
                - next
                - results
          description: A page of reports.
        '400':
          $ref: '#/components/responses/invalid'
        '401':
          $ref: '#/components/responses/unauthenticated'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/conflict'
        '429':
          $ref: '#/components/responses/throttled'
        '500':
          $ref: '#/components/responses/server_error'
        '503':
          $ref: '#/components/responses/unavailable'
        '507':
          $ref: '#/components/responses/disk_full'
  /api/v1/batches/{id}/results/:
    get:
      operationId: list_batch_results
      description: Lists one result for each injection and analyte. There are none
        until the batch has been judged.
      summary: List batch results
      parameters:
      - in: query
        name: analyte
        schema:
          type: string
          minLength: 1
          maxLength: 200
        description: The analyte's exact name.
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
          pattern: ^[0-9]{1,18}$
        description: Where the page starts. Take it from an earlier reply; the link
          `next` contains it.
      - in: query
        name: finding
        schema:
          type: array
          items:
            enum:
            - positive
            - negative
            - unconfirmed
            - invalid
            type: string
            x-spec-enum-id: a6abff6d25f33519
        description: Repeat the parameter to select several values.
      - in: path
        name: id
        schema:
          type: integer
        required: true
      - in: query
        name: injection
        schema:
          type: integer
          maximum: 9007199254740991
          minimum: 1
          format: int64
        description: An injection's id.
      - in: query
        name: name
        schema:
          type: string
          minLength: 1
          maxLength: 255
        description: The injection's exact name.
      - in: query
        name: page_size
        schema:
          type: integer
          maximum: 5000
          minimum: 1
          default: 1000
      - in: query
        name: replaced
        schema:
          type: boolean
        description: '`false` leaves out the results that a reinjection replaces.
          A page may then be short or empty.'
      - in: query
        name: role
        schema:
          type: array
          items:
            enum:
            - sample
            - reference
            - blank
            - negative_control
            - positive_control
            - wash
            type: string
            x-spec-enum-id: 42675811df7eb622
        description: Repeat the parameter to select several values.
      - in: query
        name: sample_id
        schema:
          type: string
          minLength: 1
          maxLength: 255
        description: The LIMS's own identifier.
      - in: query
        name: state
        schema:
          type: array
          items:
            enum:
            - in_review
            - submitted
            - approved
            type: string
            x-spec-enum-id: 9965695ad7a51a3d
        description: '`approved` gives only final results.'
      - in: query
        name: verdict
        schema:
          type: array
          items:
            enum:
            - identified
            - indicated
            - not_identified
            - not_detected
            - inconclusive
            type: string
            x-spec-enum-id: cbdbb4cc5e296285
        description: Repeat the parameter to select several values.
      tags:
      - Results
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: object
                properties:
                  next:
                    type:
                    - string
                    - 'null'
                    format: uri
                    description: The next page, or null at the end.
                  results:
                    type: array
                    items:
                      $ref: '#/components/schemas/ResultReply'
                required:
                - next
                - results
          description: A page of results.
        '400':
          $ref: '#/components/responses/invalid'
        '401':
          $ref: '#/components/responses/unauthenticated'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/conflict'
        '429':
          $ref: '#/components/responses/throttled'
        '500':
          $ref: '#/components/responses/server_error'
        '503':
          $ref: '#/components/responses/unavailable'
        '507':
          $ref: '#/components/responses/disk_full'
  /api/v1/batches/{id}/start/:
    post:
      operationId: start_batch
      description: Sends a draft to the workers. A listed file that is missing counts
        as failed until it is added.
      summary: Start batch
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]([ -~]{0,253}[!-~])?$
        description: 'Your own name for this request. For 30 days, the same request
          with this key from the same account does nothing and gets the first reply,
          with the header `Idempotent-Replayed: true`. The same key with other values
          or files gets 422. A refused request does not use up its key.'
      - in: path
        name: id
        schema:
          type: integer
        required: true
      tags:
      - Batches
      security:
      - token: []
      responses:
        '202':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/BatchDetail'
          description: The batch has started.
        '400':
          $ref: '#/components/responses/invalid'
        '401':
          $ref: '#/components/responses/unauthenticated'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/conflict'
        '422':
          $ref: '#/components/responses/key_reused'
        '429':
          $ref: '#/components/responses/throttled'
        '500':
          $ref: '#/components/responses/server_error'
        '503':
          $ref: '#/components/responses/unavailable'
        '507':
          $ref: '#/components/responses/disk_full'
  /api/v1/batches/{id}/submissions/:
    get:
      operationId: list_submissions
      description: Lists the batch's submissions, with their signatures. They stay
        in the list after an amendment.
      summary: List submissions
      parameters:
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
          pattern: ^[0-9]{1,18}$
        description: Where the page starts. Take it from an earlier reply; the link
          `next` contains it.
      - in: path
        name: id
        schema:
          type: integer
        required: true
      - in: query
        name: page_size
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 100
      tags:
      - Sign-off
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: object
                properties:
                  next:
                    type:
                    - string
                    - 'null'
                    format: uri
                    description: The next page, or null at the end.
                  results:
                    type: array
                    items:
                      $ref: '#/components/schemas/SubmissionReply'
                required:
                - next
                - results
          description: A page.
        '400':
          $ref: '#/components/responses/invalid'
        '401':
          $ref: '#/components/responses/unauthenticated'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/conflict'
        '429':
          $ref: '#/components/responses/throttled'
        '500':
          $ref: '#/components/responses/server_error'
        '503':
          $ref: '#/components/responses/unavailable'
        '507':
          $ref: '#/components/responses/disk_full'
  /api/v1/batches/{id}/xlsx/:
    get:
      operationId: get_workbook
      description: The batch's results for Excel.
      summary: Get workbook
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      tags:
      - Reports
      security:
      - token: []
      responses:
        '200':
          content:
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: Content-Disposition names the file.
        '400':
          $ref: '#/components/responses/invalid'
        '401':
          $ref: '#/components/responses/unauthenticated'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/conflict'
        '429':
          $ref: '#/components/responses/throttled'
        '500':
          $ref: '#/components/responses/server_error'
        '503':
          $ref: '#/components/responses/unavailable'
        '507':
          $ref: '#/components/responses/disk_full'
  /api/v1/checks/:
    post:
      operationId: check_peaks
      description: Judges a peak table, or a list of them, as `msconfirm check_peaks`
        does. Nothing is stored.
      summary: Check peaks
      tags:
      - Checks
      requestBody:
        content:
          application/json:
            schema:
              oneOf:
              - $ref: '#/components/schemas/PeakTable'
              - type: array
                items:
                  $ref: '#/components/schemas/PeakTable'
            examples:
              TwoTransitions:
                value:
                  standard: wada-td2023idcr
                  technique:
                    separation: lc
                    ionization: esi
                    acquisition: srm
                  analyte:
                    name: Amphetamine
                  reference:
                    fwhm_min: 0.08
                    ions:
                    - precursor_mz: 136.1
                      mz: 91.1
                      abundance: 100000
                      snr: 900
                      rt_min: 3.41
                    - precursor_mz: 136.1
                      mz: 119.1
                      abundance: 62000
                      snr: 540
                      rt_min: 3.41
                  sample:
                    ions:
                    - precursor_mz: 136.1
                      mz: 91.1
                      abundance: 41000
                      snr: 350
                      rt_min: 3.42
                    - precursor_mz: 136.1
                      mz: 119.1
                      abundance: 24600
                      snr: 210
                      rt_min: 3.42
                summary: Two transitions
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                oneOf:
                - $ref: '#/components/schemas/CheckedTable'
                - type: array
                  items:
                    $ref: '#/components/schemas/CheckedTable'
          description: A result for each table.
        '400':
          $ref: '#/components/responses/invalid'
        '401':
          $ref: '#/components/responses/unauthenticated'
        '403':
          $ref: '#/components/responses/forbidden'
        '411':
          $ref: '#/components/responses/length_required'
        '413':
          $ref: '#/components/responses/too_large'
        '415':
          $ref: '#/components/responses/unsupported_media_type'
        '429':
          $ref: '#/components/responses/throttled'
        '500':
          $ref: '#/components/responses/server_error'
        '503':
          $ref: '#/components/responses/unavailable'
  /api/v1/feed/:
    get:
      operationId: read_feed
      description: |-
        Lists the events after the cursor. None is skipped or repeated. A cursor past the end gets 409.

        | `type` | Meaning | Also in `data` |
        | --- | --- | --- |
        | `batch.processed` | The batch was judged, or judged again. | `findings` |
        | `batch.failed` | It could not be judged. | `error` |
        | `batch.approved` | The listed injections have final results. | `submission`, `digest`, `findings` |
        | `batch.amended` | They were reopened. Withdraw their results. | `amendment`, `reason` |
        | `conclusion.approved` | A sample with an ID has final conclusions, which supersede earlier ones. | `sample` |
        | `conclusion.withdrawn` | That sample was reopened. | `sample`, `amendment`, `reason` |
      summary: Read feed
      parameters:
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
          pattern: ^[0-9]{1,18}$
        description: Where the page starts. Take it from an earlier reply; the link
          `next` contains it.
      - in: query
        name: page_size
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 100
      - in: query
        name: type
        schema:
          type: array
          items:
            enum:
            - batch.processed
            - batch.failed
            - batch.approved
            - batch.amended
            - conclusion.approved
            - conclusion.withdrawn
            type: string
            x-spec-enum-id: b1068ab3a3985d57
        description: The kinds of event. The default is `batch.approved` and `batch.amended`.
      tags:
      - Feed
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: object
                properties:
                  next:
                    type:
                    - string
                    - 'null'
                    format: uri
                    description: The next page, or null at the end.
                  results:
                    type: array
                    items:
                      $ref: '#/components/schemas/Event'
                  cursor:
                    type: string
                    description: Store it, and send it with the next call. An empty
                      page has one too.
                required:
                - next
                - results
                - cursor
          description: The entries after the cursor.
        '400':
          $ref: '#/components/responses/invalid'
        '401':
          $ref: '#/components/responses/unauthenticated'
        '403':
          $ref: '#/components/responses/forbidden'
        '409':
          $ref: '#/components/responses/conflict'
        '429':
          $ref: '#/components/responses/throttled'
        '500':
          $ref: '#/components/responses/server_error'
        '503':
          $ref: '#/components/responses/unavailable'
  /api/v1/injections/{id}/:
    get:
      operationId: get_injection
      description: Gives one injection, with the same fields as in its batch's `injections`.
      summary: Get injection
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      tags:
      - Batches
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InjectionReply'
          description: The injection.
        '400':
          $ref: '#/components/responses/invalid'
        '401':
          $ref: '#/components/responses/unauthenticated'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/conflict'
        '429':
          $ref: '#/components/responses/throttled'
        '500':
          $ref: '#/components/responses/server_error'
        '503':
          $ref: '#/components/responses/unavailable'
        '507':
          $ref: '#/components/responses/disk_full'
    patch:
      operationId: change_injection
      description: Corrects a row of the worklist. A started batch is judged again.
        A signed injection cannot be changed.
      summary: Change injection
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      tags:
      - Batches
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PatchedInjectionChangeRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InjectionReply'
          description: The injection.
        '400':
          $ref: '#/components/responses/invalid'
        '401':
          $ref: '#/components/responses/unauthenticated'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/conflict'
        '411':
          $ref: '#/components/responses/length_required'
        '413':
          $ref: '#/components/responses/too_large'
        '415':
          $ref: '#/components/responses/unsupported_media_type'
        '429':
          $ref: '#/components/responses/throttled'
        '500':
          $ref: '#/components/responses/server_error'
        '503':
          $ref: '#/components/responses/unavailable'
        '507':
          $ref: '#/components/responses/disk_full'
  /api/v1/injections/{id}/file/:
    put:
      operationId: replace_file
      description: Replaces a wrong or unreadable file. The earlier file is still
        kept.
      summary: Replace file
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      tags:
      - Batches
      requestBody:
        content:
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/ReplacementRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/InjectionReply'
          description: The injection.
        '400':
          $ref: '#/components/responses/invalid'
        '401':
          $ref: '#/components/responses/unauthenticated'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/conflict'
        '411':
          $ref: '#/components/responses/length_required'
        '413':
          $ref: '#/components/responses/too_large'
        '415':
          $ref: '#/components/responses/unsupported_media_type'
        '429':
          $ref: '#/components/responses/throttled'
        '500':
          $ref: '#/components/responses/server_error'
        '503':
          $ref: '#/components/responses/unavailable'
        '507':
          $ref: '#/components/responses/disk_full'
  /api/v1/injections/{id}/pdf/:
    get:
      operationId: get_sample_pdf
      description: The issued report if the sample is approved. Otherwise a draft,
        with DRAFT in its name.
      summary: Get sample PDF
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      tags:
      - Reports
      security:
      - token: []
      responses:
        '200':
          content:
            application/pdf:
              schema:
                type: string
                format: binary
          description: Content-Disposition names the file.
        '400':
          $ref: '#/components/responses/invalid'
        '401':
          $ref: '#/components/responses/unauthenticated'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/conflict'
        '429':
          $ref: '#/components/responses/throttled'
        '500':
          $ref: '#/components/responses/server_error'
        '503':
          $ref: '#/components/responses/unavailable'
        '507':
          $ref: '#/components/responses/disk_full'
  /api/v1/methods/:
    get:
      operationId: list_methods
      description: Every method that is not retired, with the number of its latest
        version.
      summary: List methods
      parameters:
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
          pattern: ^[0-9]{1,18}$
        description: Where the page starts. Take it from an earlier reply; the link
          `next` contains it.
      - in: query
        name: name
        schema:
          type: string
          minLength: 1
          maxLength: 200
        description: The exact name. It also finds a retired method.
      - in: query
        name: page_size
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 100
      - in: query
        name: retired
        schema:
          type: boolean
        description: If true, only the retired methods are listed.
      tags:
      - Methods
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: object
                properties:
                  next:
                    type:
                    - string
                    - 'null'
                    format: uri
                    description: The next page, or null at the end.
                  results:
                    type: array
                    items:
                      $ref: '#/components/schemas/MethodReply'
                required:
                - next
                - results
          description: A page of methods.
        '400':
          $ref: '#/components/responses/invalid'
        '401':
          $ref: '#/components/responses/unauthenticated'
        '403':
          $ref: '#/components/responses/forbidden'
        '429':
          $ref: '#/components/responses/throttled'
        '500':
          $ref: '#/components/responses/server_error'
        '503':
          $ref: '#/components/responses/unavailable'
    post:
      operationId: create_method
      description: |-
        Makes version 1 from a transition list.

        If you do not give `separation` and `ionization`, they are taken from each batch's data files.
      summary: Create method
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]([ -~]{0,253}[!-~])?$
        description: 'Your own name for this request. For 30 days, the same request
          with this key from the same account does nothing and gets the first reply,
          with the header `Idempotent-Replayed: true`. The same key with other values
          or files gets 422. A refused request does not use up its key.'
      tags:
      - Methods
      requestBody:
        content:
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/NewMethodRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/MethodDetail'
          description: Created.
        '400':
          $ref: '#/components/responses/invalid'
        '401':
          $ref: '#/components/responses/unauthenticated'
        '403':
          $ref: '#/components/responses/forbidden'
        '409':
          $ref: '#/components/responses/conflict'
        '411':
          $ref: '#/components/responses/length_required'
        '413':
          $ref: '#/components/responses/too_large'
        '415':
          $ref: '#/components/responses/unsupported_media_type'
        '422':
          $ref: '#/components/responses/key_reused'
        '429':
          $ref: '#/components/responses/throttled'
        '500':
          $ref: '#/components/responses/server_error'
        '503':
          $ref: '#/components/responses/unavailable'
        '507':
          $ref: '#/components/responses/disk_full'
  /api/v1/methods/{id}/:
    get:
      operationId: get_method
      description: Gives one method, with the definition of its latest version.
      summary: Get method
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      tags:
      - Methods
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/MethodDetail'
          description: The method.
        '400':
          $ref: '#/components/responses/invalid'
        '401':
          $ref: '#/components/responses/unauthenticated'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/conflict'
        '429':
          $ref: '#/components/responses/throttled'
        '500':
          $ref: '#/components/responses/server_error'
        '503':
          $ref: '#/components/responses/unavailable'
        '507':
          $ref: '#/components/responses/disk_full'
  /api/v1/methods/{id}/versions/:
    get:
      operationId: list_versions
      description: Lists the method's versions. A version's definition never changes.
      summary: List versions
      parameters:
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
          pattern: ^[0-9]{1,18}$
        description: Where the page starts. Take it from an earlier reply; the link
          `next` contains it.
      - in: path
        name: id
        schema:
          type: integer
        required: true
      - in: query
        name: page_size
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 100
      tags:
      - Methods
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: object
                properties:
                  next:
                    type:
                    - string
                    - 'null'
                    format: uri
                    description: The next page, or null at the end.
                  results:
                    type: array
                    items:
                      $ref: '#/components/schemas/VersionReply'
                required:
                - next
                - results
          description: A page of versions.
        '400':
          $ref: '#/components/responses/invalid'
        '401':
          $ref: '#/components/responses/unauthenticated'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/conflict'
        '429':
          $ref: '#/components/responses/throttled'
        '500':
          $ref: '#/components/responses/server_error'
        '503':
          $ref: '#/components/responses/unavailable'
        '507':
          $ref: '#/components/responses/disk_full'
    post:
      operationId: add_version
      description: |-
        Makes a new version, with the analytes of the new list.

        The standard, profile, settings and levels stay as they were, unless you send them.
      summary: Add version
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]([ -~]{0,253}[!-~])?$
        description: 'Your own name for this request. For 30 days, the same request
          with this key from the same account does nothing and gets the first reply,
          with the header `Idempotent-Replayed: true`. The same key with other values
          or files gets 422. A refused request does not use up its key.'
      - in: path
        name: id
        schema:
          type: integer
        required: true
      tags:
      - Methods
      requestBody:
        content:
          multipart/form-data:
            schema:
              $ref: '#/components/schemas/NewVersionRequest'
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/VersionDetail'
          description: Created.
        '400':
          $ref: '#/components/responses/invalid'
        '401':
          $ref: '#/components/responses/unauthenticated'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/conflict'
        '411':
          $ref: '#/components/responses/length_required'
        '413':
          $ref: '#/components/responses/too_large'
        '415':
          $ref: '#/components/responses/unsupported_media_type'
        '422':
          $ref: '#/components/responses/key_reused'
        '429':
          $ref: '#/components/responses/throttled'
        '500':
          $ref: '#/components/responses/server_error'
        '503':
          $ref: '#/components/responses/unavailable'
        '507':
          $ref: '#/components/responses/disk_full'
  /api/v1/methods/{id}/versions/{number}/:
    get:
      operationId: get_version
      description: Gives one version, with its definition.
      summary: Get version
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      - in: path
        name: number
        schema:
          type: integer
        required: true
      tags:
      - Methods
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/VersionDetail'
          description: The version.
        '400':
          $ref: '#/components/responses/invalid'
        '401':
          $ref: '#/components/responses/unauthenticated'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/conflict'
        '429':
          $ref: '#/components/responses/throttled'
        '500':
          $ref: '#/components/responses/server_error'
        '503':
          $ref: '#/components/responses/unavailable'
        '507':
          $ref: '#/components/responses/disk_full'
  /api/v1/profiles/:
    get:
      operationId: list_profiles
      description: A profile is a standard with limits that a supervisor has changed.
      summary: List profiles
      parameters:
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
          pattern: ^[0-9]{1,18}$
        description: Where the page starts. Take it from an earlier reply; the link
          `next` contains it.
      - in: query
        name: page_size
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 100
      tags:
      - Methods
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: object
                properties:
                  next:
                    type:
                    - string
                    - 'null'
                    format: uri
                    description: The next page, or null at the end.
                  results:
                    type: array
                    items:
                      $ref: '#/components/schemas/ProfileReply'
                required:
                - next
                - results
          description: A page of profiles.
        '400':
          $ref: '#/components/responses/invalid'
        '401':
          $ref: '#/components/responses/unauthenticated'
        '403':
          $ref: '#/components/responses/forbidden'
        '429':
          $ref: '#/components/responses/throttled'
        '500':
          $ref: '#/components/responses/server_error'
        '503':
          $ref: '#/components/responses/unavailable'
  /api/v1/reports/{id}/pdf/:
    get:
      operationId: get_report_pdf
      description: An issued report, byte for byte, even if it has been superseded.
      summary: Get report PDF
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      tags:
      - Reports
      security:
      - token: []
      responses:
        '200':
          content:
            application/pdf:
              schema:
                type: string
                format: binary
          description: Content-Disposition names the file.
        '400':
          $ref: '#/components/responses/invalid'
        '401':
          $ref: '#/components/responses/unauthenticated'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/conflict'
        '429':
          $ref: '#/components/responses/throttled'
        '500':
          $ref: '#/components/responses/server_error'
        '503':
          $ref: '#/components/responses/unavailable'
        '507':
          $ref: '#/components/responses/disk_full'
  /api/v1/results/:
    get:
      operationId: list_results
      description: Lists the results of all batches, one for each injection and analyte.
      summary: List results
      parameters:
      - in: query
        name: analyte
        schema:
          type: string
          minLength: 1
          maxLength: 200
        description: The analyte's exact name.
      - in: query
        name: batch
        schema:
          type: integer
          maximum: 9007199254740991
          minimum: 1
          format: int64
        description: A batch's id.
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
          pattern: ^[0-9]{1,18}$
        description: Where the page starts. Take it from an earlier reply; the link
          `next` contains it.
      - in: query
        name: finding
        schema:
          type: array
          items:
            enum:
            - positive
            - negative
            - unconfirmed
            - invalid
            type: string
            x-spec-enum-id: a6abff6d25f33519
        description: Repeat the parameter to select several values.
      - in: query
        name: injection
        schema:
          type: integer
          maximum: 9007199254740991
          minimum: 1
          format: int64
        description: An injection's id.
      - in: query
        name: name
        schema:
          type: string
          minLength: 1
          maxLength: 255
        description: The injection's exact name.
      - in: query
        name: page_size
        schema:
          type: integer
          maximum: 5000
          minimum: 1
          default: 1000
      - in: query
        name: replaced
        schema:
          type: boolean
        description: '`false` leaves out the results that a reinjection replaces.
          A page may then be short or empty.'
      - in: query
        name: role
        schema:
          type: array
          items:
            enum:
            - sample
            - reference
            - blank
            - negative_control
            - positive_control
            - wash
            type: string
            x-spec-enum-id: 42675811df7eb622
        description: Repeat the parameter to select several values.
      - in: query
        name: sample_id
        schema:
          type: string
          minLength: 1
          maxLength: 255
        description: The LIMS's own identifier.
      - in: query
        name: state
        schema:
          type: array
          items:
            enum:
            - in_review
            - submitted
            - approved
            type: string
            x-spec-enum-id: 9965695ad7a51a3d
        description: '`approved` gives only final results.'
      - in: query
        name: verdict
        schema:
          type: array
          items:
            enum:
            - identified
            - indicated
            - not_identified
            - not_detected
            - inconclusive
            type: string
            x-spec-enum-id: cbdbb4cc5e296285
        description: Repeat the parameter to select several values.
      tags:
      - Results
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: object
                properties:
                  next:
                    type:
                    - string
                    - 'null'
                    format: uri
                    description: The next page, or null at the end.
                  results:
                    type: array
                    items:
                      $ref: '#/components/schemas/ResultReply'
                required:
                - next
                - results
          description: A page of results.
        '400':
          $ref: '#/components/responses/invalid'
        '401':
          $ref: '#/components/responses/unauthenticated'
        '403':
          $ref: '#/components/responses/forbidden'
        '429':
          $ref: '#/components/responses/throttled'
        '500':
          $ref: '#/components/responses/server_error'
        '503':
          $ref: '#/components/responses/unavailable'
  /api/v1/results/{id}/:
    get:
      operationId: get_result
      description: Gives one result, with its signatures and comments.
      summary: Get result
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      tags:
      - Results
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ResultDetail'
          description: The result.
        '400':
          $ref: '#/components/responses/invalid'
        '401':
          $ref: '#/components/responses/unauthenticated'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/conflict'
        '429':
          $ref: '#/components/responses/throttled'
        '500':
          $ref: '#/components/responses/server_error'
        '503':
          $ref: '#/components/responses/unavailable'
        '507':
          $ref: '#/components/responses/disk_full'
  /api/v1/results/{id}/revisions/:
    get:
      operationId: list_revisions
      description: Lists the result's revisions, with who made each and why. The last
        is the current one.
      summary: List revisions
      parameters:
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
          pattern: ^[0-9]{1,18}$
        description: Where the page starts. Take it from an earlier reply; the link
          `next` contains it.
      - in: path
        name: id
        schema:
          type: integer
        required: true
      - in: query
        name: page_size
        schema:
          type: integer
          maximum: 1000
          minimum: 1
          default: 100
      tags:
      - Results
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: object
                properties:
                  next:
                    type:
                    - string
                    - 'null'
                    format: uri
                    description: The next page, or null at the end.
                  results:
                    type: array
                    items:
                      $ref: '#/components/schemas/RevisionReply'
                required:
                - next
                - results
          description: A page of revisions.
        '400':
          $ref: '#/components/responses/invalid'
        '401':
          $ref: '#/components/responses/unauthenticated'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/conflict'
        '429':
          $ref: '#/components/responses/throttled'
        '500':
          $ref: '#/components/responses/server_error'
        '503':
          $ref: '#/components/responses/unavailable'
        '507':
          $ref: '#/components/responses/disk_full'
  /api/v1/results/{id}/signals/:
    get:
      operationId: get_traces_and_spectra
      description: |-
        Gives each ion's trace as extracted, with its peak's bounds and baseline.

        While the batch is being processed, the reply is 409.
      summary: Get traces and spectra
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      tags:
      - Results
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Signals'
          description: The signals of the sample and its reference.
        '400':
          $ref: '#/components/responses/invalid'
        '401':
          $ref: '#/components/responses/unauthenticated'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/conflict'
        '429':
          $ref: '#/components/responses/throttled'
        '500':
          $ref: '#/components/responses/server_error'
        '503':
          $ref: '#/components/responses/unavailable'
        '507':
          $ref: '#/components/responses/disk_full'
  /api/v1/samples/:
    get:
      operationId: list_samples
      description: A sample is listed once, however many batches it spans. It has
        no conclusions until it has been judged.
      summary: List samples
      parameters:
      - in: query
        name: batch
        schema:
          type: integer
          maximum: 9007199254740991
          minimum: 1
          format: int64
        description: A batch's id.
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
          pattern: ^[0-9]{1,18}$
        description: Where the page starts. Take it from an earlier reply; the link
          `next` contains it.
      - in: query
        name: page_size
        schema:
          type: integer
          maximum: 200
          minimum: 1
          default: 100
      - in: query
        name: sample_id
        schema:
          type: string
          minLength: 1
          maxLength: 255
        description: The LIMS's own identifier. If it was used more than once, several
          samples are found.
      tags:
      - Samples
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: object
                properties:
                  next:
                    type:
                    - string
                    - 'null'
                    format: uri
                    description: The next page, or null at the end.
                  results:
                    type: array
                    items:
                      $ref: '#/components/schemas/SampleReply'
                required:
                - next
                - results
          description: A page of samples.
        '400':
          $ref: '#/components/responses/invalid'
        '401':
          $ref: '#/components/responses/unauthenticated'
        '403':
          $ref: '#/components/responses/forbidden'
        '429':
          $ref: '#/components/responses/throttled'
        '500':
          $ref: '#/components/responses/server_error'
        '503':
          $ref: '#/components/responses/unavailable'
  /api/v1/samples/{id}/:
    get:
      operationId: get_sample
      description: Gives one sample, with its injections and replacements, and says
        how each conclusion was reached.
      summary: Get sample
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      tags:
      - Samples
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SampleDetail'
          description: The sample in its current state.
        '400':
          $ref: '#/components/responses/invalid'
        '401':
          $ref: '#/components/responses/unauthenticated'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/conflict'
        '429':
          $ref: '#/components/responses/throttled'
        '500':
          $ref: '#/components/responses/server_error'
        '503':
          $ref: '#/components/responses/unavailable'
        '507':
          $ref: '#/components/responses/disk_full'
  /api/v1/samples/{id}/join/:
    post:
      operationId: join_samples
      description: States that a sample with the same `sample_id` in another batch
        is this sample.
      summary: Join samples
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]([ -~]{0,253}[!-~])?$
        description: 'Your own name for this request. For 30 days, the same request
          with this key from the same account does nothing and gets the first reply,
          with the header `Idempotent-Replayed: true`. The same key with other values
          or files gets 422. A refused request does not use up its key.'
      - in: path
        name: id
        schema:
          type: integer
        required: true
      tags:
      - Samples
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/SameSampleRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SampleDetail'
          description: The sample in its current state.
        '400':
          $ref: '#/components/responses/invalid'
        '401':
          $ref: '#/components/responses/unauthenticated'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/conflict'
        '411':
          $ref: '#/components/responses/length_required'
        '413':
          $ref: '#/components/responses/too_large'
        '415':
          $ref: '#/components/responses/unsupported_media_type'
        '422':
          $ref: '#/components/responses/key_reused'
        '429':
          $ref: '#/components/responses/throttled'
        '500':
          $ref: '#/components/responses/server_error'
        '503':
          $ref: '#/components/responses/unavailable'
        '507':
          $ref: '#/components/responses/disk_full'
  /api/v1/samples/{id}/package/:
    get:
      operationId: get_sample_package
      description: The evidence of one sample, with its documentation, as a zip that
        `msconfirm verify_package` can check.
      summary: Get sample package
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      tags:
      - Reports
      security:
      - token: []
      responses:
        '200':
          content:
            application/zip:
              schema:
                type: string
                format: binary
          description: Content-Disposition names the file.
        '400':
          $ref: '#/components/responses/invalid'
        '401':
          $ref: '#/components/responses/unauthenticated'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/conflict'
        '429':
          $ref: '#/components/responses/throttled'
        '500':
          $ref: '#/components/responses/server_error'
        '503':
          $ref: '#/components/responses/unavailable'
        '507':
          $ref: '#/components/responses/disk_full'
  /api/v1/samples/{id}/pdf/:
    get:
      operationId: get_sample_documentation
      description: The documentation package of one sample. Before approval it is
        a draft, with DRAFT in its name.
      summary: Get sample documentation
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      tags:
      - Reports
      security:
      - token: []
      responses:
        '200':
          content:
            application/pdf:
              schema:
                type: string
                format: binary
          description: Content-Disposition names the file.
        '400':
          $ref: '#/components/responses/invalid'
        '401':
          $ref: '#/components/responses/unauthenticated'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/conflict'
        '429':
          $ref: '#/components/responses/throttled'
        '500':
          $ref: '#/components/responses/server_error'
        '503':
          $ref: '#/components/responses/unavailable'
        '507':
          $ref: '#/components/responses/disk_full'
  /api/v1/samples/{id}/replacements/:
    post:
      operationId: replace_injection
      description: States that a later injection of this sample replaces an earlier
        one, whose results then do not count.
      summary: Replace injection
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]([ -~]{0,253}[!-~])?$
        description: 'Your own name for this request. For 30 days, the same request
          with this key from the same account does nothing and gets the first reply,
          with the header `Idempotent-Replayed: true`. The same key with other values
          or files gets 422. A refused request does not use up its key.'
      - in: path
        name: id
        schema:
          type: integer
        required: true
      tags:
      - Samples
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NewReplacementRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SampleDetail'
          description: The sample in its current state.
        '400':
          $ref: '#/components/responses/invalid'
        '401':
          $ref: '#/components/responses/unauthenticated'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/conflict'
        '411':
          $ref: '#/components/responses/length_required'
        '413':
          $ref: '#/components/responses/too_large'
        '415':
          $ref: '#/components/responses/unsupported_media_type'
        '422':
          $ref: '#/components/responses/key_reused'
        '429':
          $ref: '#/components/responses/throttled'
        '500':
          $ref: '#/components/responses/server_error'
        '503':
          $ref: '#/components/responses/unavailable'
        '507':
          $ref: '#/components/responses/disk_full'
  /api/v1/samples/{id}/replacements/take-back/:
    post:
      operationId: take_back_replacement
      description: Undoes a replacement, so that the earlier injection's results count
        again.
      summary: Take back replacement
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]([ -~]{0,253}[!-~])?$
        description: 'Your own name for this request. For 30 days, the same request
          with this key from the same account does nothing and gets the first reply,
          with the header `Idempotent-Replayed: true`. The same key with other values
          or files gets 422. A refused request does not use up its key.'
      - in: path
        name: id
        schema:
          type: integer
        required: true
      tags:
      - Samples
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/EndedReplacementRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SampleDetail'
          description: The sample in its current state.
        '400':
          $ref: '#/components/responses/invalid'
        '401':
          $ref: '#/components/responses/unauthenticated'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/conflict'
        '411':
          $ref: '#/components/responses/length_required'
        '413':
          $ref: '#/components/responses/too_large'
        '415':
          $ref: '#/components/responses/unsupported_media_type'
        '422':
          $ref: '#/components/responses/key_reused'
        '429':
          $ref: '#/components/responses/throttled'
        '500':
          $ref: '#/components/responses/server_error'
        '503':
          $ref: '#/components/responses/unavailable'
        '507':
          $ref: '#/components/responses/disk_full'
  /api/v1/samples/{id}/separate/:
    post:
      operationId: separate_sample
      description: 'Undoes a join: the injections of one batch become a separate sample
        again.'
      summary: Separate sample
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]([ -~]{0,253}[!-~])?$
        description: 'Your own name for this request. For 30 days, the same request
          with this key from the same account does nothing and gets the first reply,
          with the header `Idempotent-Replayed: true`. The same key with other values
          or files gets 422. A refused request does not use up its key.'
      - in: path
        name: id
        schema:
          type: integer
        required: true
      tags:
      - Samples
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/OtherSampleRequest'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SampleDetail'
          description: The sample in its current state.
        '400':
          $ref: '#/components/responses/invalid'
        '401':
          $ref: '#/components/responses/unauthenticated'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '409':
          $ref: '#/components/responses/conflict'
        '411':
          $ref: '#/components/responses/length_required'
        '413':
          $ref: '#/components/responses/too_large'
        '415':
          $ref: '#/components/responses/unsupported_media_type'
        '422':
          $ref: '#/components/responses/key_reused'
        '429':
          $ref: '#/components/responses/throttled'
        '500':
          $ref: '#/components/responses/server_error'
        '503':
          $ref: '#/components/responses/unavailable'
        '507':
          $ref: '#/components/responses/disk_full'
  /api/v1/schema/:
    get:
      operationId: get_schema
      description: This description of the API.
      summary: Get schema
      parameters:
      - in: query
        name: format
        schema:
          enum:
          - json
          - yaml
          type: string
          x-spec-enum-id: 68e9553c99d3d471
          default: json
          minLength: 1
      tags:
      - Schema
      responses:
        '200':
          content:
            application/json:
              schema:
                type: object
            application/yaml:
              schema:
                type: object
          description: OpenAPI 3.1.
        '400':
          $ref: '#/components/responses/invalid'
        '429':
          $ref: '#/components/responses/throttled'
        '500':
          $ref: '#/components/responses/server_error'
        '503':
          $ref: '#/components/responses/unavailable'
  /api/v1/standards/:
    get:
      operationId: list_standards
      description: Lists the standards, with each limit and its clause.
      summary: List standards
      tags:
      - Methods
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                type: object
                properties:
                  next:
                    type:
                    - string
                    - 'null'
                    format: uri
                    description: The next page, or null at the end.
                  results:
                    type: array
                    items:
                      $ref: '#/components/schemas/StandardReply'
                required:
                - next
                - results
          description: All of them, on one page.
        '400':
          $ref: '#/components/responses/invalid'
        '401':
          $ref: '#/components/responses/unauthenticated'
        '403':
          $ref: '#/components/responses/forbidden'
        '429':
          $ref: '#/components/responses/throttled'
        '500':
          $ref: '#/components/responses/server_error'
        '503':
          $ref: '#/components/responses/unavailable'
  /api/v1/trends/:
    get:
      operationId: get_trend
      description: One measure of an analyte in references, QCs and blanks. Unapproved
        results are included, and marked.
      summary: Get trend
      parameters:
      - in: query
        name: analyte
        schema:
          type: string
          minLength: 1
          maxLength: 200
        description: The analyte's name.
        required: true
      - in: query
        name: instrument
        schema:
          type: string
          maxLength: 1000
        description: The instrument's model and serial number, exactly as in the reply's
          points.
      - in: query
        name: level
        schema:
          type: string
          maxLength: 200
        description: The level's name.
      - in: query
        name: lot
        schema:
          type: string
          maxLength: 200
        description: The lot of the reference material.
      - in: query
        name: measure
        schema:
          type: string
          minLength: 1
          maxLength: 200
        description: rt_min, rrt, ion_ratio, area, width_min, snr, mass_error_ppm,
          standard_area, concentration, slope, or one of the reply's `measures`.
        required: true
      - in: query
        name: method
        schema:
          type: integer
          maximum: 9007199254740991
          minimum: 1
          format: int64
        description: The method's id. All its versions are included.
        required: true
      - in: query
        name: role
        schema:
          enum:
          - reference
          - positive_control
          - negative_control
          - blank
          - ''
          type: string
          x-spec-enum-id: 7efcee428a98e67f
      - in: query
        name: since
        schema:
          type: string
          format: date
        description: The first day, in the laboratory's time zone.
      - in: query
        name: until
        schema:
          type: string
          format: date
        description: The last day.
      tags:
      - Results
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TrendReply'
          description: The points, with their mean and SD.
        '400':
          $ref: '#/components/responses/invalid'
        '401':
          $ref: '#/components/responses/unauthenticated'
        '403':
          $ref: '#/components/responses/forbidden'
        '404':
          $ref: '#/components/responses/not_found'
        '429':
          $ref: '#/components/responses/throttled'
        '500':
          $ref: '#/components/responses/server_error'
        '503':
          $ref: '#/components/responses/unavailable'
components:
  schemas:
    AmendmentReply:
      title: AmendmentReply
      type: object
      properties:
        id:
          type: integer
        injections:
          type: array
          items:
            type: integer
        opened_at:
          type: string
        opened_by:
          type: string
        reason:
          type: string
      required:
      - id
      - injections
      - opened_at
      - opened_by
      - reason
    AnalystsConclusion:
      title: AnalystsConclusion
      type: object
      properties:
        by:
          type: string
        reason:
          type: string
        relied_on:
          description: The ids of the injections that the analyst relied on.
          type: array
          items:
            type: integer
      required:
      - by
      - reason
      - relied_on
    Analyte:
      title: Analyte
      type: object
      properties:
        name:
          type: string
        ions:
          type: array
          items:
            $ref: '#/components/schemas/Ion'
        rt_min:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        rt_window_min:
          type: number
          default: 0.5
        formula:
          anyOf:
          - type: string
          - type: 'null'
          default: null
        molecular_weight:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        internal_standard:
          anyOf:
          - type: string
          - type: 'null'
          default: null
        internal_standard_kind:
          anyOf:
          - enum:
            - analogue
            - labelled
          - type: 'null'
          default: null
        is_internal_standard:
          type: boolean
          default: false
        marker_index:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        stored_rti:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        peptide:
          type: boolean
          default: false
        uniqueness_evidence:
          type: string
          default: ''
        no_more_ions:
          type: boolean
          default: false
        wide_isolation_required:
          type: boolean
          default: false
        authorised:
          type: boolean
          default: false
        reporting_limit:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        library_spectrum:
          anyOf:
          - $ref: '#/components/schemas/LibrarySpectrum'
          - type: 'null'
          default: null
        library_as_reference:
          type: boolean
          default: false
        overrides:
          type: object
          default: {}
        fixed_start_min:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        fixed_end_min:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        unit:
          type: string
          default: ''
        curve:
          enum:
          - linear
          - mean_response_factor
          - quadratic
          - through_zero
          default: linear
        weighting:
          enum:
          - 1/x
          - 1/x2
          - none
          default: 1/x
        cutoff:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        lloq:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        uloq:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        uncertainty_percent:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        acceptance:
          enum:
          - default
          - ich_m10
          default: default
        calibrator_percent:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        lowest_calibrator_percent:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        calibrators_in_use_percent:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        fewest_levels:
          anyOf:
          - type: integer
          - type: 'null'
          default: null
        qc_percent:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        qcs_passing_percent:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        qcs_passing_a_level_percent:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        blank_warning_percent:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        standard_low_percent:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        standard_high_percent:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        standard_lost_percent:
          anyOf:
          - type: number
          - type: 'null'
          default: null
      required:
      - name
      - ions
      additionalProperties: false
    AuditEventReply:
      title: AuditEventReply
      type: object
      properties:
        action:
          type: string
        actor:
          description: The user name; empty for the software's own events.
          type: string
        actor_name:
          type: string
        actor_role:
          type: string
        after: {}
        at:
          type: string
        batch:
          anyOf:
          - type: integer
          - type: 'null'
        before: {}
        hash:
          type: string
        previous_hash:
          type: string
        sequence:
          type: integer
        subject:
          type: string
        summary:
          type: string
        token:
          description: The name of the API token that was used, if any.
          type: string
        why:
          type: string
      required:
      - action
      - actor
      - actor_name
      - actor_role
      - after
      - at
      - batch
      - before
      - hash
      - previous_hash
      - sequence
      - subject
      - summary
      - token
      - why
    BatchContext:
      title: BatchContext
      description: What is known about the rest of the batch. Every field is optional,
        and null means that it is not known.
      type: object
      properties:
        blanks:
          anyOf:
          - type: array
            items:
              $ref: '#/components/schemas/Blank'
          - type: 'null'
          default: null
        blank_limit_percent:
          type: number
          default: 10.0
        failed_controls:
          type: array
          items:
            type: string
          default: []
        order:
          anyOf:
          - $ref: '#/components/schemas/Order'
          - type: 'null'
          default: null
        reference_injections:
          anyOf:
          - type: integer
          - type: 'null'
          default: null
        reference_material_recorded:
          anyOf:
          - type: boolean
          - type: 'null'
          default: null
        mean_reference_rti:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        unlisted_transitions:
          type: array
          items:
            $ref: '#/components/schemas/TableIon'
          default: []
        other_runs:
          type: array
          items:
            $ref: '#/components/schemas/OtherRun'
          default: []
        weakest_reference:
          anyOf:
          - type: array
            items:
              anyOf:
              - type: number
              - type: 'null'
          - type: 'null'
          default: null
        other_peaks_min:
          anyOf:
          - type: array
            items:
              type: number
          - type: 'null'
          default: null
      required: []
      additionalProperties: false
    BatchDetail:
      title: BatchDetail
      type: object
      properties:
        attachments:
          description: The files that are not injections, such as the worklist.
          type: array
          items:
            type: string
        created_at:
          type: string
        created_by:
          type: string
        error:
          description: Why the whole batch failed.
          type: string
        errors:
          type: array
          items:
            $ref: '#/components/schemas/FileError'
        findings:
          description: All counts are 0 until the batch is judged, or if the method
            has no levels.
          $ref: '#/components/schemas/FindingCounts'
        hold_up:
          description: Why processing is delayed, if the cause is known.
          type: string
        id:
          type: integer
        injections:
          type: array
          items:
            $ref: '#/components/schemas/InjectionReply'
        material_kind:
          type: string
        material_lot:
          type: string
        material_source:
          type: string
        method:
          type: integer
        method_version:
          type: integer
        name:
          type: string
        notices:
          description: Problems with levels, such as a reference without one, and
            the worklist's code page.
          type: array
          items:
            type: string
        page_url:
          description: The batch's page, for people.
          type: string
        progress:
          $ref: '#/components/schemas/Progress'
        simulated:
          type: boolean
        standard:
          type: string
        status:
          enum:
          - approved
          - draft
          - failed
          - in_review
          - processing
          - queued
          - submitted
        withdrawn:
          description: The injections that were withdrawn after the start. They have
            no results.
          type: array
          items:
            $ref: '#/components/schemas/WithdrawnInjection'
      required:
      - attachments
      - created_at
      - created_by
      - error
      - errors
      - findings
      - hold_up
      - id
      - injections
      - material_kind
      - material_lot
      - material_source
      - method
      - method_version
      - name
      - notices
      - page_url
      - progress
      - simulated
      - standard
      - status
      - withdrawn
      examples:
      - id: 12
        name: Stimulants 0412
        status: processing
        error: ''
        method: 1
        method_version: 3
        standard: wada-td2023idcr
        simulated: false
        material_kind: reference_material
        material_source: In-house stock
        material_lot: '2291'
        created_by: lims
        created_at: '2026-04-12T08:30:00Z'
        page_url: https://confirm.example/batches/12/
        progress:
          total: 3
          awaiting: 0
          done: 1
          failed: 0
        hold_up: ''
        findings:
          positive: 0
          unconfirmed: 0
          invalid: 0
          negative: 0
        notices: []
        errors: []
        attachments: []
        injections:
        - id: 86
          batch: 12
          order: 1
          file: urine_17.mzML
          name: Urine 17
          sample_id: A-4471017
          role: sample
          role_guessed: false
          level: ''
          dilution: 1
          cutoff_factor: 1
          sha256: 3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f
          original: null
          size_bytes: 3811204
          status: done
          error: ''
          state: in_review
        withdrawn: []
    BatchReply:
      title: BatchReply
      type: object
      properties:
        created_at:
          type: string
        created_by:
          type: string
        error:
          description: Why the whole batch failed.
          type: string
        id:
          type: integer
        material_kind:
          type: string
        material_lot:
          type: string
        material_source:
          type: string
        method:
          type: integer
        method_version:
          type: integer
        name:
          type: string
        page_url:
          description: The batch's page, for people.
          type: string
        simulated:
          type: boolean
        standard:
          type: string
        status:
          enum:
          - approved
          - draft
          - failed
          - in_review
          - processing
          - queued
          - submitted
      required:
      - created_at
      - created_by
      - error
      - id
      - material_kind
      - material_lot
      - material_source
      - method
      - method_version
      - name
      - page_url
      - simulated
      - standard
      - status
    Blank:
      title: Blank
      description: A blank or negative control of the batch.
      type: object
      properties:
        name:
          type: string
        peak:
          anyOf:
          - $ref: '#/components/schemas/TablePeak'
          - type: 'null'
      required:
      - name
      - peak
      additionalProperties: false
    Check:
      title: Check
      description: One criterion applied to one result. `value` is what was measured,
        and `low` and `high` are its limits.
      type: object
      properties:
        kind:
          type: string
        clause:
          type: string
        status:
          enum:
          - fail
          - missing
          - not_evaluated
          - pass
          - warning
        message:
          type: string
        mz:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        precursor_mz:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        value:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        low:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        high:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        reference:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        ion:
          anyOf:
          - type: integer
          - type: 'null'
          default: null
      required:
      - kind
      - clause
      - status
      - message
      additionalProperties: false
      examples:
      - kind: ion_ratio
        clause: Table 1
        status: pass
        message: Ion ratio is within its window
        precursor_mz: 136.1
        mz: 119.1
        value: 60
        low: 52
        high: 72
    CheckedTable:
      title: CheckedTable
      type: object
      properties:
        verdict:
          enum:
          - identified
          - inconclusive
          - indicated
          - not_detected
          - not_identified
        checks:
          type: array
          items:
            $ref: '#/components/schemas/Check'
        why:
          type: string
        criteria:
          type: string
        criteria_version:
          type: string
        base_ion:
          anyOf:
          - type: integer
          - type: 'null'
          default: null
        rt_window_min:
          anyOf:
          - type: array
            minItems: 2
            maxItems: 2
            prefixItems:
            - type: number
            - type: number
            items: false
          - type: 'null'
          default: null
        points:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        point_items:
          type: array
          items:
            $ref: '#/components/schemas/PointItem'
          default: []
        rti:
          anyOf:
          - type: array
            minItems: 2
            maxItems: 2
            prefixItems:
            - type: number
            - type: number
            items: false
          - type: 'null'
          default: null
        departures:
          type: array
          items:
            $ref: '#/components/schemas/Departure'
          default: []
        deciding_check:
          anyOf:
          - type: integer
          - type: 'null'
          default: null
        library_as_reference:
          type: boolean
          default: false
        analyte:
          type: string
        standard:
          type: string
        word:
          type: string
      required:
      - verdict
      - checks
      - why
      - criteria
      - criteria_version
      - analyte
      - standard
      - word
      additionalProperties: false
    CommentReply:
      title: CommentReply
      type: object
      properties:
        at:
          type: string
        by:
          type: string
        kind:
          enum:
          - comment
          - flag
          - return
        text:
          type: string
      required:
      - at
      - by
      - kind
      - text
    ControlReasonReply:
      title: ControlReasonReply
      type: object
      properties:
        name:
          description: The approver's name, as in the signature.
          type: string
        reason:
          type: string
      required:
      - name
      - reason
    CurvePoint:
      title: CurvePoint
      type: object
      properties:
        accuracy_percent:
          anyOf:
          - type: number
          - type: 'null'
        calculated:
          description: The concentration from the curve, before any dilution.
          anyOf:
          - type: number
          - type: 'null'
        excluded:
          type: boolean
        injection:
          description: The injection's id.
          type: integer
        kind:
          enum:
          - blank
          - calibrator
          - qc
        level:
          type: string
        nominal:
          anyOf:
          - type: number
          - type: 'null'
        recovery_percent:
          anyOf:
          - type: number
          - type: 'null'
        response:
          anyOf:
          - type: number
          - type: 'null'
      required:
      - accuracy_percent
      - calculated
      - excluded
      - injection
      - kind
      - level
      - nominal
      - recovery_percent
      - response
    CurveReply:
      title: CurveReply
      type: object
      properties:
        accepted:
          description: True if the run met its acceptance limits.
          type: boolean
        analyte:
          type: string
        checks:
          description: The run's checks. They refer to injections by id.
          type: array
          items:
            $ref: '#/components/schemas/RunCheck'
        coefficients:
          description: The response is c0 + c1 x + c2 x².
          anyOf:
          - type: array
            minItems: 3
            maxItems: 3
            prefixItems:
            - type: number
            - type: number
            - type: number
            items: false
          - type: 'null'
        curve:
          enum:
          - linear
          - mean_response_factor
          - quadratic
          - through_zero
        limits:
          $ref: '#/components/schemas/RunLimits'
        points:
          type: array
          items:
            $ref: '#/components/schemas/CurvePoint'
        r2:
          description: The weighted R².
          anyOf:
          - type: number
          - type: 'null'
        range:
          anyOf:
          - type: array
            minItems: 2
            maxItems: 2
            prefixItems:
            - type: number
            - type: number
            items: false
          - type: 'null'
        state:
          description: '`waived` means that a supervisor accepted a rejected run.'
          enum:
          - accepted
          - rejected
          - waived
        unit:
          type: string
        waiver_reason:
          description: The supervisor's reason, if the run is `waived`.
          anyOf:
          - type: string
          - type: 'null'
        weighting:
          enum:
          - 1/x
          - 1/x2
          - none
      required:
      - accepted
      - analyte
      - checks
      - coefficients
      - curve
      - limits
      - points
      - r2
      - range
      - state
      - unit
      - waiver_reason
      - weighting
    Decision:
      title: Decision
      description: Everything that an analyst has changed in one result. Ions are
        given by their positions in the method.
      type: object
      properties:
        bounds_min:
          anyOf:
          - type: array
            minItems: 2
            maxItems: 2
            prefixItems:
            - type: number
            - type: number
            items: false
          - type: 'null'
          default: null
        ion_bounds_min:
          type: object
          additionalProperties:
            type: array
            minItems: 2
            maxItems: 2
            prefixItems:
            - type: number
            - type: number
            items: false
          default: {}
        candidate_rt_min:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        no_peak:
          type: boolean
          default: false
        noise_region_min:
          anyOf:
          - type: array
            minItems: 2
            maxItems: 2
            prefixItems:
            - type: number
            - type: number
            items: false
          - type: 'null'
          default: null
        left_out:
          type: array
          items:
            $ref: '#/components/schemas/LeftOut'
          default: []
        set_aside:
          type: array
          items:
            $ref: '#/components/schemas/SetAside'
          default: []
        base_ion:
          anyOf:
          - type: integer
          - type: 'null'
          default: null
        reference:
          anyOf:
          - type: integer
          - type: 'null'
          default: null
        evidence:
          type: array
          items:
            $ref: '#/components/schemas/Evidence'
          default: []
        linked:
          type: array
          items:
            $ref: '#/components/schemas/Linked'
          default: []
        hold:
          anyOf:
          - enum:
            - reinject
            - withheld
          - type: 'null'
          default: null
        overlap:
          anyOf:
          - enum:
            - drop
            - fit
          - type: 'null'
          default: null
        excluded:
          type: boolean
          default: false
        waiver:
          anyOf:
          - $ref: '#/components/schemas/Waiver'
          - type: 'null'
          default: null
      required: []
      additionalProperties: false
    Departure:
      title: Departure
      description: A criterion that a profile or an override changed.
      type: object
      properties:
        clause:
          type: string
        message:
          type: string
        loosens:
          type: boolean
      required:
      - clause
      - message
      - loosens
      additionalProperties: false
    Doubt:
      title: Doubt
      description: A reason why an analyst should look at the result. It changes no
        figure and no verdict.
      type: object
      properties:
        kind:
          type: string
        message:
          type: string
      required:
      - kind
      - message
      additionalProperties: false
    EndedReplacementRequest:
      type: object
      properties:
        reason:
          type: string
          minLength: 1
          maxLength: 4000
        seen:
          type: integer
          maximum: 9007199254740991
          minimum: 1
          format: int64
          description: The number of the last audit event that you know. If this sample
            has a later one, the reply is 409.
        replacement:
          type: integer
          maximum: 9007199254740991
          minimum: 1
          format: int64
          description: The replacement's id.
      required:
      - reason
      - replacement
    Event:
      title: Event
      description: An entry of the feed, and the body of a webhook.
      type: object
      properties:
        data:
          $ref: '#/components/schemas/EventData'
        id:
          description: It is also in the header `webhook-id`, and is the same in every
            repeat.
          type: string
        sequence:
          description: The order in which events happened.
          type: integer
        timestamp:
          type: string
        type:
          enum:
          - batch.amended
          - batch.approved
          - batch.failed
          - batch.processed
          - conclusion.approved
          - conclusion.withdrawn
      required:
      - data
      - id
      - sequence
      - timestamp
      - type
      examples:
      - id: msg_5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a5a
        sequence: 41
        type: batch.approved
        timestamp: '2026-04-12T14:05:00Z'
        data:
          batch: 12
          batch_name: Stimulants 0412
          status: in_review
          simulated: false
          injections:
          - id: 86
            name: Urine 17
            sample_id: A-4471017
            role: sample
            error: ''
          submission: 9
          digest: e7e7e7e7e7e7e7e7e7e7e7e7e7e7e7e7e7e7e7e7e7e7e7e7e7e7e7e7e7e7e7e7
    EventData:
      title: EventData
      type: object
      properties:
        amendment:
          type: integer
        batch:
          type: integer
        batch_name:
          type: string
        digest:
          description: SHA-256 of what was signed.
          type: string
        error:
          type: string
        findings:
          description: The findings in these injections. Given only if the method
            has levels.
          $ref: '#/components/schemas/FindingCounts'
        injections:
          description: The injections concerned. They may be only a part of the batch.
          type: array
          items:
            $ref: '#/components/schemas/EventInjection'
        reason:
          type: string
        sample:
          description: The sample concerned. Its injections can be in several batches.
          $ref: '#/components/schemas/EventSample'
        simulated:
          type: boolean
        status:
          description: The batch's status just after the event.
          type: string
        submission:
          type: integer
      required:
      - batch
      - batch_name
      - injections
      - simulated
      - status
    EventInjection:
      title: EventInjection
      type: object
      properties:
        error:
          type: string
        id:
          type: integer
        name:
          type: string
        role:
          type: string
        sample_id:
          type: string
      required:
      - error
      - id
      - name
      - role
      - sample_id
    EventSample:
      title: EventSample
      type: object
      properties:
        conclusions:
          description: Empty when they are withdrawn.
          type: array
          items:
            $ref: '#/components/schemas/StatedConclusion'
        id:
          type: integer
        sample_id:
          type: string
      required:
      - conclusions
      - id
      - sample_id
    Evidence:
      title: Evidence
      description: Further evidence that can earn an identification point under ISO
        21253-1, Table 5.
      type: object
      properties:
        source:
          type: string
        note:
          type: string
        sha256:
          type: string
          default: ''
      required:
      - source
      - note
      additionalProperties: false
    ExplainedConclusion:
      title: ExplainedConclusion
      type: object
      properties:
        analysts_conclusion:
          anyOf:
          - $ref: '#/components/schemas/AnalystsConclusion'
          - type: 'null'
        analyte:
          type: string
        concentration:
          description: The mean of the results in range. Null if there is none.
          anyOf:
          - type: number
          - type: 'null'
        conflict:
          description: True if the results disagree. The sample cannot then be submitted.
          type: boolean
        conflict_kind:
          anyOf:
          - enum:
            - findings
            - identity
            - spread
            - units
          - type: 'null'
        finding:
          description: Null if the analyte has no levels, or if there is a conflict.
          anyOf:
          - enum:
            - invalid
            - negative
            - positive
            - unconfirmed
          - type: 'null'
        injections:
          description: The injections from which the concentration comes. Without
            one, those behind the verdict.
          type: array
          items:
            type: integer
        range:
          anyOf:
          - enum:
            - above
            - below
            - within
          - type: 'null'
        sd:
          anyOf:
          - type: number
          - type: 'null'
        spread_percent:
          description: The highest concentration minus the lowest, in percent of their
            mean.
          anyOf:
          - type: number
          - type: 'null'
        unit:
          anyOf:
          - type: string
          - type: 'null'
        verdict:
          description: It is `inconclusive` while the injections' verdicts conflict.
          enum:
          - identified
          - inconclusive
          - indicated
          - not_detected
          - not_identified
        why:
          type: string
      required:
      - analysts_conclusion
      - analyte
      - concentration
      - conflict
      - conflict_kind
      - finding
      - injections
      - range
      - sd
      - spread_percent
      - unit
      - verdict
      - why
    FieldFault:
      title: FieldFault
      type: object
      properties:
        field:
          description: A field, parameter or header, such as `worklist[2].role`.
          type: string
        file:
          type: string
        message:
          type: string
        place:
          description: The place in that file, such as a row.
          type: string
      required:
      - field
      - message
    FileError:
      title: FileError
      type: object
      properties:
        file:
          type: string
        message:
          type: string
      required:
      - file
      - message
    Finding:
      title: Finding
      type: object
      properties:
        analyte:
          type: string
        bounds_min:
          description: The peak's start and end.
          anyOf:
          - type: array
            minItems: 2
            maxItems: 2
            prefixItems:
            - type: number
            - type: number
            items: false
          - type: 'null'
        checks:
          type: array
          items:
            $ref: '#/components/schemas/Check'
        criteria:
          type: string
        criteria_version:
          type: string
        departures:
          type: array
          items:
            $ref: '#/components/schemas/Departure'
        doubts:
          type: array
          items:
            $ref: '#/components/schemas/Doubt'
        drop_areas:
          description: For a fitted peak, the area that a drop would give for each
            ion.
          type: array
          items:
            anyOf:
            - type: number
            - type: 'null'
        drop_verdict:
          description: The verdict that drops would give, if it differs from that
            of the fit.
          enum:
          - identified
          - inconclusive
          - indicated
          - not_detected
          - not_identified
        file:
          type: string
        finding:
          description: Given only for a sample, if the analyte has levels. Report
            this, not the verdict.
          anyOf:
          - enum:
            - invalid
            - negative
            - positive
            - unconfirmed
          - type: 'null'
        finding_why:
          type: string
        ions:
          type: array
          items:
            $ref: '#/components/schemas/IonFigures'
        isotopes:
          description: The isotope patterns. They need accurate mass and a formula.
          type: array
          items:
            $ref: '#/components/schemas/PatternFigures'
        library_searches:
          description: One search for each spectrum.
          type: array
          items:
            $ref: '#/components/schemas/SearchFigures'
        name:
          type: string
        points:
          type: number
        quantity:
          description: Null if the analyte has no curve.
          anyOf:
          - $ref: '#/components/schemas/QuantityFigures'
          - type: 'null'
        reference_file:
          anyOf:
          - type: string
          - type: 'null'
        replaced_by:
          description: The file of a reinjection that replaces this result, which
            then does not count.
          anyOf:
          - type: string
          - type: 'null'
        role:
          enum:
          - blank
          - negative_control
          - positive_control
          - reference
          - sample
          - wash
        rti:
          description: The RTi in the reference, and in the sample.
          type: array
          minItems: 2
          maxItems: 2
          prefixItems:
          - type: number
          - type: number
          items: false
        verdict:
          description: Null for references, internal standards and markers.
          anyOf:
          - enum:
            - identified
            - inconclusive
            - indicated
            - not_detected
            - not_identified
          - type: 'null'
        why:
          type: string
      required:
      - analyte
      - bounds_min
      - checks
      - doubts
      - file
      - finding
      - ions
      - name
      - quantity
      - reference_file
      - replaced_by
      - role
      - verdict
    FindingCounts:
      title: FindingCounts
      description: The number of samples' results with each finding. Results that
        a reinjection replaces are not counted.
      type: object
      properties:
        invalid:
          type: integer
        negative:
          type: integer
        positive:
          type: integer
        unconfirmed:
          type: integer
      required:
      - invalid
      - negative
      - positive
      - unconfirmed
    HitFigures:
      title: HitFigures
      description: One hit of a library search. The match factors run from 0 to 100,
        and differ from NIST's.
      type: object
      properties:
        cas:
          anyOf:
          - type: string
          - type: 'null'
        formula:
          anyOf:
          - type: string
          - type: 'null'
        forward:
          type: number
        inchikey:
          anyOf:
          - type: string
          - type: 'null'
        is_analyte:
          description: True for the analyte's best hit.
          type: boolean
        library:
          type: string
        name:
          type: string
        rank:
          description: Null for an analyte that is not among the ranked hits.
          anyOf:
          - type: integer
          - type: 'null'
        reverse:
          type: number
      required:
      - cas
      - formula
      - forward
      - inchikey
      - is_analyte
      - library
      - name
      - rank
      - reverse
    InjectionReply:
      title: InjectionReply
      type: object
      properties:
        batch:
          type: integer
        cutoff_factor:
          type: number
        dilution:
          type: number
        error:
          description: Why the file could not be read.
          type: string
        file:
          type: string
        id:
          type: integer
        level:
          description: For a calibrator or QC, the name of one of the method's levels.
          type: string
        name:
          type: string
        order:
          type: integer
        original:
          anyOf:
          - $ref: '#/components/schemas/OriginalReply'
          - type: 'null'
        role:
          enum:
          - blank
          - negative_control
          - positive_control
          - reference
          - sample
          - wash
        role_guessed:
          description: True if the role was guessed. An analyst must confirm it.
          type: boolean
        sample_id:
          description: The LIMS's own identifier.
          type: string
        sha256:
          type: string
        size_bytes:
          type: integer
        state:
          description: The stage of the sign-off.
          enum:
          - approved
          - in_review
          - submitted
        status:
          enum:
          - awaiting
          - done
          - failed
          - processing
          - queued
          - uploaded
      required:
      - batch
      - cutoff_factor
      - dilution
      - error
      - file
      - id
      - level
      - name
      - order
      - original
      - role
      - role_guessed
      - sample_id
      - sha256
      - size_bytes
      - state
      - status
      examples:
      - id: 86
        batch: 12
        order: 1
        file: urine_17.mzML
        name: Urine 17
        sample_id: A-4471017
        role: sample
        role_guessed: false
        level: ''
        dilution: 1
        cutoff_factor: 1
        sha256: 3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f3f
        original: null
        size_bytes: 3811204
        status: done
        error: ''
        state: in_review
    InjectionSignals:
      title: InjectionSignals
      type: object
      properties:
        file:
          type: string
        result:
          type: integer
        spectra:
          description: The peak's spectra. SRM and SIM data have none.
          type: array
          items:
            $ref: '#/components/schemas/Spectrum'
        traces:
          description: In the method's order. Empty if the file could not be read.
          type: array
          items:
            $ref: '#/components/schemas/IonTrace'
      required:
      - file
      - result
      - spectra
      - traces
    Ion:
      title: Ion
      type: object
      properties:
        mz:
          type: number
        precursor_mz:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        polarity:
          anyOf:
          - enum:
            - negative
            - positive
          - type: 'null'
          default: null
        kind:
          anyOf:
          - enum:
            - adduct
            - fragment
            - isotope
            - molecular
          - type: 'null'
          default: null
        collision_energy:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        tolerance_ppm:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        formula:
          anyOf:
          - type: string
          - type: 'null'
          default: null
        adduct:
          anyOf:
          - type: string
          - type: 'null'
          default: null
        charge:
          anyOf:
          - type: integer
          - type: 'null'
          default: null
        quantifier:
          type: boolean
          default: false
      required:
      - mz
      additionalProperties: false
    IonFigures:
      title: IonFigures
      description: One ion's measured figures, which are null if it has no peak. The
        m/z values are those of the method.
      type: object
      properties:
        area:
          description: In intensity × seconds. Null without a peak, or if the ion
            is known only from a spectrum.
          anyOf:
          - type: number
          - type: 'null'
        height:
          anyOf:
          - type: number
          - type: 'null'
        mz:
          type: number
        precursor_mz:
          anyOf:
          - type: number
          - type: 'null'
        rt_min:
          anyOf:
          - type: number
          - type: 'null'
        snr:
          description: Null without a peak, or without measurable noise.
          anyOf:
          - type: number
          - type: 'null'
      required:
      - area
      - height
      - mz
      - precursor_mz
      - rt_min
      - snr
    IonPeak:
      title: IonPeak
      type: object
      properties:
        rt_min:
          type: number
        area:
          type: number
        height:
          type: number
        snr:
          anyOf:
          - type: number
          - type: 'null'
        bounds_min:
          type: array
          minItems: 2
          maxItems: 2
          prefixItems:
          - type: number
          - type: number
          items: false
        baseline:
          type: array
          minItems: 2
          maxItems: 2
          prefixItems:
          - type: number
          - type: number
          items: false
        points:
          type: integer
        fwhm_min:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        noise:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        noise_region_min:
          anyOf:
          - type: array
            minItems: 2
            maxItems: 2
            prefixItems:
            - type: number
            - type: number
            items: false
          - type: 'null'
          default: null
        measured_mz:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        spectrum_intensity:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        from_spectrum:
          type: boolean
          default: false
        truncated:
          type: boolean
          default: false
        saturated:
          type: boolean
          default: false
        curved_baseline:
          anyOf:
          - type: array
            items:
              type: array
              minItems: 2
              maxItems: 2
              prefixItems:
              - type: number
              - type: number
              items: false
          - type: 'null'
          default: null
      required:
      - rt_min
      - area
      - height
      - snr
      - bounds_min
      - baseline
      - points
      additionalProperties: false
    IonSource:
      title: IonSource
      description: Where an ion's trace came from.
      type: object
      properties:
        acquisition:
          anyOf:
          - enum:
            - full_scan
            - neutral_loss
            - precursor_scan
            - product_scan
            - sim
            - srm
          - type: 'null'
          default: null
        absent:
          type: string
          default: ''
        label:
          type: string
          default: ''
        isolation_width:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        resolution:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        data_dependent:
          type: boolean
          default: false
        caveats:
          type: array
          items:
            type: array
            minItems: 2
            maxItems: 2
            prefixItems:
            - type: string
            - type: string
            items: false
          default: []
      required: []
      additionalProperties: false
    IonTrace:
      title: IonTrace
      type: object
      properties:
        intensity:
          type: array
          items:
            type: number
        mz:
          type: number
        peak:
          anyOf:
          - $ref: '#/components/schemas/IonPeak'
          - type: 'null'
        precursor_mz:
          anyOf:
          - type: number
          - type: 'null'
        rt_min:
          type: array
          items:
            type: number
        source:
          $ref: '#/components/schemas/IonSource'
      required:
      - intensity
      - mz
      - peak
      - precursor_mz
      - rt_min
      - source
    IsotopeFigures:
      title: IsotopeFigures
      description: The isotopologues of one nominal mass, in percent of the monoisotopic
        ion.
      type: object
      properties:
        expected_percent:
          type: number
        measured_percent:
          description: Null outside the scanned masses.
          anyOf:
          - type: number
          - type: 'null'
        mz:
          type: number
      required:
      - expected_percent
      - measured_percent
      - mz
    IsotopePattern:
      title: IsotopePattern
      type: object
      properties:
        ion:
          type: integer
        formula:
          type: string
        peaks:
          type: array
          items:
            $ref: '#/components/schemas/IsotopePeak'
        noise:
          type: number
        scans:
          type: array
          items:
            type: integer
        background_scans:
          type: array
          items:
            type: integer
      required:
      - ion
      - formula
      - peaks
      - noise
      - scans
      - background_scans
      additionalProperties: false
    IsotopePeak:
      title: IsotopePeak
      description: |-
        The sum of the isotopologues of one nominal mass.

        A peak with `expected_percent` 0 lies below the monoisotopic ion. It is measured to find out whether that ion is
        itself an isotope peak of another compound.
      type: object
      properties:
        step:
          type: integer
        mz:
          type: number
        summed_mz:
          type: array
          minItems: 2
          maxItems: 2
          prefixItems:
          - type: number
          - type: number
          items: false
        expected_percent:
          type: number
        intensity:
          anyOf:
          - type: number
          - type: 'null'
      required:
      - step
      - mz
      - summed_mz
      - expected_percent
      - intensity
      additionalProperties: false
    LeftOut:
      title: LeftOut
      description: An ion that an analyst has left out. `ion` is its position among
        the reference's ions, counted from 0.
      type: object
      properties:
        ion:
          type: integer
        reason:
          type: string
      required:
      - ion
      - reason
      additionalProperties: false
    Level:
      title: Level
      description: A named mixture for calibrators and QCs. It contains only the analytes
        that `amounts` lists.
      type: object
      properties:
        name:
          type: string
        amounts:
          type: object
          additionalProperties:
            anyOf:
            - type: number
            - type: 'null'
      required:
      - name
      - amounts
      additionalProperties: false
    LibrarySpectrum:
      title: LibrarySpectrum
      type: object
      properties:
        name:
          type: string
        peaks:
          type: array
          items:
            type: array
            minItems: 2
            maxItems: 2
            prefixItems:
            - type: number
            - type: number
            items: false
        library:
          type: string
          default: ''
        origin:
          enum:
          - own
          - reference
          default: reference
        precursor_mz:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        formula:
          anyOf:
          - type: string
          - type: 'null'
          default: null
        polarity:
          anyOf:
          - enum:
            - negative
            - positive
          - type: 'null'
          default: null
        inchikey:
          anyOf:
          - type: string
          - type: 'null'
          default: null
        cas:
          anyOf:
          - type: string
          - type: 'null'
          default: null
      required:
      - name
      - peaks
      additionalProperties: false
    Linked:
      title: Linked
      description: A result of the same sample and analyte from another technique,
        or from a spiked injection.
      type: object
      properties:
        label:
          type: string
        table:
          $ref: '#/components/schemas/PeakTable'
        spiked:
          type: boolean
          default: false
      required:
      - label
      - table
      additionalProperties: false
    Marker:
      title: Marker
      type: object
      properties:
        index:
          type: number
        rt_min:
          anyOf:
          - type: number
          - type: 'null'
      required:
      - index
      - rt_min
      additionalProperties: false
    Method:
      title: Method
      type: object
      properties:
        standard:
          type: string
        analytes:
          type: array
          items:
            $ref: '#/components/schemas/Analyte'
        settings:
          $ref: '#/components/schemas/Settings'
        profile:
          anyOf:
          - $ref: '#/components/schemas/Profile'
          - type: 'null'
          default: null
        levels:
          type: array
          items:
            $ref: '#/components/schemas/Level'
          default: []
      required:
      - standard
      - analytes
      additionalProperties: false
    MethodDetail:
      title: MethodDetail
      type: object
      properties:
        definition:
          $ref: '#/components/schemas/Method'
        id:
          description: Send it as `method` when you create a batch.
          type: integer
        name:
          type: string
        notes:
          description: 'After an import: how the lists were read, such as their code
            page.'
          type: array
          items:
            type: string
        retired:
          description: Given only for a retired method.
          type: boolean
        standard:
          type: string
        version:
          description: The number of the latest version.
          type: integer
      required:
      - definition
      - id
      - name
      - standard
      - version
    MethodReply:
      title: MethodReply
      type: object
      properties:
        id:
          description: Send it as `method` when you create a batch.
          type: integer
        name:
          type: string
        retired:
          description: Given only for a retired method.
          type: boolean
        standard:
          type: string
        version:
          description: The number of the latest version.
          type: integer
      required:
      - id
      - name
      - standard
      - version
      examples:
      - id: 1
        name: Stimulants
        standard: wada-td2023idcr
        version: 3
    NewBatchRequest:
      type: object
      properties:
        name:
          type: string
          minLength: 1
          maxLength: 200
        method:
          type: integer
          maximum: 9007199254740991
          minimum: 1
          format: int64
          description: The method's id.
        method_version:
          type: integer
          maximum: 9007199254740991
          minimum: 1
          format: int64
          description: A version's number. The default is the latest that is not retired.
            A retired version gets 409.
        worklist:
          type: array
          items:
            $ref: '#/components/schemas/WorklistRowRequest'
          description: The rows, in the order of injection. In a form, send them as
            JSON text.
        start:
          type: boolean
          description: Whether to start at once. The default is true, unless only
            `worklist` is sent.
        simulated:
          type: boolean
          default: false
          description: Marks every page and report as simulated.
        material_kind:
          enum:
          - reference_material
          - spiked_matrix
          - administration
          - incubation
          type: string
          x-spec-enum-id: 4385a7fb1bcfa994
          description: The kind of reference material.
        material_source:
          type: string
          description: The reference material's supplier.
          maxLength: 200
        material_lot:
          type: string
          description: The reference material's lot.
          maxLength: 200
        files:
          type: array
          items:
            type: string
            format: binary
          description: Data files and a worklist, or a zip of them. Repeat the field
            for each file.
        code_page:
          enum:
          - cp1252
          - cp1250
          - cp1251
          - cp1253
          - cp1254
          - cp1257
          - cp932
          - gbk
          - cp950
          - cp949
          - mac_roman
          - cp850
          - utf_16_le
          - utf_16_be
          type: string
          x-spec-enum-id: 3a9dd3b140d814bc
          description: The code page of lists that are not Unicode. The default is
            the site's setting.
      required:
      - method
      - name
    NewFilesRequest:
      type: object
      properties:
        files:
          type: array
          items:
            type: string
            format: binary
          description: Data files and a worklist, or a zip of them. Repeat the field
            for each file.
          minItems: 1
        code_page:
          enum:
          - cp1252
          - cp1250
          - cp1251
          - cp1253
          - cp1254
          - cp1257
          - cp932
          - gbk
          - cp950
          - cp949
          - mac_roman
          - cp850
          - utf_16_le
          - utf_16_be
          type: string
          x-spec-enum-id: 3a9dd3b140d814bc
          description: The code page of lists that are not Unicode. The default is
            the site's setting.
      required:
      - files
    NewMethodRequest:
      type: object
      properties:
        file:
          type: string
          format: binary
          description: 'The transition list: `method.csv`, or a vendor''s export.'
        levels:
          type: string
          format: binary
          description: '`levels.csv`, in long or wide form.'
        code_page:
          enum:
          - cp1252
          - cp1250
          - cp1251
          - cp1253
          - cp1254
          - cp1257
          - cp932
          - gbk
          - cp950
          - cp949
          - mac_roman
          - cp850
          - utf_16_le
          - utf_16_be
          type: string
          x-spec-enum-id: 3a9dd3b140d814bc
          description: The code page of lists that are not Unicode. The default is
            the site's setting.
        standard:
          enum:
          - aorc-2016
          - eu-2021-808
          - fbi-tox104
          - iso-21253-1
          - rti-screening
          - wada-td2023idcr
          type: string
          x-spec-enum-id: eb52ce6bbcf52b41
        profile:
          type: integer
          maximum: 9007199254740991
          minimum: 1
          format: int64
          description: A profile's id. Its latest version is taken, and must be of
            the same standard.
        separation:
          enum:
          - gc
          - lc
          - uhplc
          type: string
          x-spec-enum-id: a251c12075769b10
        ionization:
          enum:
          - ei
          - ci
          - esi
          - apci
          type: string
          x-spec-enum-id: c3e76a3f4d0b07e7
        settings:
          type: object
          additionalProperties: {}
          description: A JSON object with fields of `Settings`.
        note:
          type: string
          description: Why this version was made.
          maxLength: 4000
        name:
          type: string
          minLength: 1
          maxLength: 200
      required:
      - file
      - name
      - standard
    NewReplacementRequest:
      type: object
      properties:
        reason:
          type: string
          minLength: 1
          maxLength: 4000
        seen:
          type: integer
          maximum: 9007199254740991
          minimum: 1
          format: int64
          description: The number of the last audit event that you know. If this sample
            has a later one, the reply is 409.
        injection:
          type: integer
          maximum: 9007199254740991
          minimum: 1
          format: int64
          description: The later injection's id.
        replaces:
          type: integer
          maximum: 9007199254740991
          minimum: 1
          format: int64
          description: The earlier injection's id.
        analytes:
          type: array
          items:
            type: string
            minLength: 1
            maxLength: 200
          description: The analytes whose results are replaced. The default is all.
          maxItems: 5000
      required:
      - injection
      - reason
      - replaces
    NewVersionRequest:
      type: object
      properties:
        file:
          type: string
          format: binary
          description: 'The transition list: `method.csv`, or a vendor''s export.'
        levels:
          type: string
          format: binary
          description: '`levels.csv`, in long or wide form.'
        code_page:
          enum:
          - cp1252
          - cp1250
          - cp1251
          - cp1253
          - cp1254
          - cp1257
          - cp932
          - gbk
          - cp950
          - cp949
          - mac_roman
          - cp850
          - utf_16_le
          - utf_16_be
          type: string
          x-spec-enum-id: 3a9dd3b140d814bc
          description: The code page of lists that are not Unicode. The default is
            the site's setting.
        standard:
          enum:
          - aorc-2016
          - eu-2021-808
          - fbi-tox104
          - iso-21253-1
          - rti-screening
          - wada-td2023idcr
          type: string
          x-spec-enum-id: eb52ce6bbcf52b41
        profile:
          type: integer
          maximum: 9007199254740991
          minimum: 1
          format: int64
          description: A profile's id. Its latest version is taken, and must be of
            the same standard.
        separation:
          enum:
          - gc
          - lc
          - uhplc
          type: string
          x-spec-enum-id: a251c12075769b10
        ionization:
          enum:
          - ei
          - ci
          - esi
          - apci
          type: string
          x-spec-enum-id: c3e76a3f4d0b07e7
        settings:
          type: object
          additionalProperties: {}
          description: A JSON object with fields of `Settings`.
        note:
          type: string
          description: Why this version was made.
          maxLength: 4000
        based_on:
          type: integer
          maximum: 9007199254740991
          minimum: 1
          format: int64
          description: The number of the latest version that you know. If there is
            a later one, the reply is 409.
      required:
      - file
    Order:
      title: Order
      type: object
      properties:
        negative_control_before_sample:
          type: boolean
        blank_before_sample:
          type: boolean
        blank_before_reference:
          type: boolean
      required:
      - negative_control_before_sample
      - blank_before_sample
      - blank_before_reference
      additionalProperties: false
    OriginalPart:
      title: OriginalPart
      type: object
      properties:
        name:
          description: A folder's name ends in a slash.
          type: string
        sha256:
          description: For a folder, this is the hash of the list of its files' hashes.
          type: string
      required:
      - name
      - sha256
    OriginalReply:
      title: OriginalReply
      description: The vendor's file or folder from which an injection's `file` is
        converted.
      type: object
      properties:
        command:
          type: string
        converter:
          description: The converter's name and version. Empty until the file is converted.
          type: string
        files:
          type: array
          items:
            $ref: '#/components/schemas/OriginalPart'
        name:
          type: string
      required:
      - command
      - converter
      - files
      - name
    OtherRun:
      title: OtherRun
      description: A reference, blank or negative control from another instrument,
        or acquired long before or after the sample.
      type: object
      properties:
        role:
          enum:
          - blank
          - negative_control
          - positive_control
          - reference
          - sample
          - wash
        limit_hours:
          type: number
        hours:
          anyOf:
          - type: number
          - type: 'null'
        other_instrument:
          type: boolean
          default: false
      required:
      - role
      - limit_hours
      - hours
      additionalProperties: false
    OtherSampleRequest:
      type: object
      properties:
        reason:
          type: string
          minLength: 1
          maxLength: 4000
        seen:
          type: integer
          maximum: 9007199254740991
          minimum: 1
          format: int64
          description: The number of the last audit event that you know. If this sample
            has a later one, the reply is 409.
        batch:
          type: integer
          maximum: 9007199254740991
          minimum: 1
          format: int64
          description: The batch whose injections become a sample of their own.
      required:
      - batch
      - reason
    Parameter:
      title: Parameter
      type: object
      properties:
        name:
          type: string
        label:
          type: string
        clause:
          type: string
        unit:
          type: string
        default: {}
        looser:
          enum:
          - either
          - higher
          - lower
          - neither
          default: higher
      required:
      - name
      - label
      - clause
      - unit
      - default
      additionalProperties: false
    PatchedInjectionChangeRequest:
      type: object
      properties:
        name:
          type: string
          minLength: 1
          description: The injection's name.
          maxLength: 255
        sample_id:
          type: string
          description: The LIMS's own identifier.
          maxLength: 255
        role:
          enum:
          - sample
          - reference
          - blank
          - negative_control
          - positive_control
          - wash
          type: string
          x-spec-enum-id: 42675811df7eb622
        level:
          type: string
          description: One of the method's levels, for a reference or a positive control.
            An empty text removes it.
          maxLength: 200
        dilution:
          type: number
          format: double
          description: Above 0. It multiplies the concentration.
        cutoff_factor:
          type: number
          format: double
          description: Above 0. It multiplies the sample's cut-offs.
        reason:
          type: string
          description: Required once the batch has been judged.
          maxLength: 4000
        seen:
          type: integer
          maximum: 9007199254740991
          minimum: 1
          format: int64
          description: The number of the last audit event that you know. If a later
            one affects this change, the reply is 409.
    PatternFigures:
      title: PatternFigures
      type: object
      properties:
        formula:
          description: The ion's formula, including the atoms of its adduct.
          type: string
        peaks:
          type: array
          items:
            $ref: '#/components/schemas/IsotopeFigures'
      required:
      - formula
      - peaks
    PeakTable:
      title: PeakTable
      description: One analyte's peaks in a sample and its reference, with everything
        else that a standard needs to judge them.
      type: object
      properties:
        standard:
          type: string
        technique:
          $ref: '#/components/schemas/Technique'
        analyte:
          $ref: '#/components/schemas/TableAnalyte'
        reference:
          anyOf:
          - $ref: '#/components/schemas/TablePeak'
          - type: 'null'
        sample:
          $ref: '#/components/schemas/TablePeak'
        profile:
          anyOf:
          - $ref: '#/components/schemas/Profile'
          - type: 'null'
          default: null
        batch:
          $ref: '#/components/schemas/BatchContext'
        rulings:
          $ref: '#/components/schemas/Rulings'
      required:
      - standard
      - technique
      - analyte
      - reference
      - sample
      additionalProperties: false
    PointItem:
      title: PointItem
      type: object
      properties:
        source:
          type: string
        points:
          type: number
      required:
      - source
      - points
      additionalProperties: false
    PointRow:
      title: PointRow
      type: object
      properties:
        approved:
          type: boolean
        at:
          description: The time of acquisition. See `timed`.
          type: string
        batch:
          description: The batch's id.
          type: integer
        batch_name:
          type: string
        excluded:
          type: boolean
        exclusion_reason:
          anyOf:
          - type: string
          - type: 'null'
        file:
          type: string
        instrument:
          type: string
        level:
          type: string
        lot:
          description: The lot of the batch's reference material.
          type: string
        method_version:
          description: The version's number.
          type: integer
        name:
          type: string
        result:
          description: The result's id.
          type: integer
        role:
          type: string
        simulated:
          type: boolean
        timed:
          description: False if the file has no time. `at` is then taken from a neighbour
            or from the upload.
          type: boolean
        value:
          type: number
        violations:
          description: The Westgard rules that it breaks, against fixed limits.
          type: array
          items:
            type: string
      required:
      - approved
      - at
      - batch
      - batch_name
      - excluded
      - exclusion_reason
      - file
      - instrument
      - level
      - lot
      - method_version
      - name
      - result
      - role
      - simulated
      - timed
      - value
      - violations
    Problem:
      title: Problem
      description: An error, in the format of RFC 9457. A fault inside a file also
        has `file` and `place` in `errors`.
      type: object
      properties:
        code:
          description: The kind of problem, for programs.
          type: string
        detail:
          description: The cause, for people.
          type: string
        errors:
          type: array
          items:
            $ref: '#/components/schemas/FieldFault'
        status:
          type: integer
        title:
          type: string
        type:
          type: string
      required:
      - code
      - detail
      - errors
      - status
      - title
      - type
    Profile:
      title: Profile
      description: A laboratory's own version of a standard.
      type: object
      properties:
        name:
          type: string
        version:
          type: integer
        changes:
          type: object
      required:
      - name
      - version
      - changes
      additionalProperties: false
    ProfileReply:
      title: ProfileReply
      type: object
      properties:
        id:
          description: Send it as `profile` when you create a method.
          type: integer
        name:
          type: string
        versions:
          type: array
          items:
            $ref: '#/components/schemas/ProfileVersionReply'
      required:
      - id
      - name
      - versions
    ProfileVersionReply:
      title: ProfileVersionReply
      type: object
      properties:
        changes:
          description: The changed limits, by the names of the standard's parameters.
          type: object
        created_at:
          type: string
        note:
          type: string
        number:
          type: integer
        standard:
          type: string
      required:
      - changes
      - created_at
      - note
      - number
      - standard
    Progress:
      title: Progress
      description: The number of injections at each stage of processing.
      type: object
      properties:
        awaiting:
          description: Listed in the worklist, but not yet sent.
          type: integer
        done:
          type: integer
        failed:
          type: integer
        total:
          type: integer
      required:
      - awaiting
      - done
      - failed
      - total
    QuantityFigures:
      title: QuantityFigures
      description: The figures are not rounded. Do not report a concentration outside
        the range, or that of an invalid finding.
      type: object
      properties:
        concentration:
          description: Multiplied by the dilution. It is also given for an unidentified
            peak.
          anyOf:
          - type: number
          - type: 'null'
        cutoff:
          description: Multiplied by the sample's cut-off factor.
          anyOf:
          - type: number
          - type: 'null'
        limits:
          description: The lower and upper limits of quantification, multiplied by
            the dilution.
          type: array
          minItems: 2
          maxItems: 2
          prefixItems:
          - type: number
          - type: number
          items: false
        range:
          description: Where the concentration lies in relation to `limits`.
          anyOf:
          - enum:
            - above
            - below
            - within
          - type: 'null'
        recovery_percent:
          description: The internal standard's signal, in percent of its mean in the
            references.
          anyOf:
          - type: number
          - type: 'null'
        response:
          description: Null where nothing was detected, or it cannot be measured.
          anyOf:
          - type: number
          - type: 'null'
        unit:
          type: string
      required:
      - concentration
      - cutoff
      - limits
      - range
      - recovery_percent
      - response
      - unit
    RegistrationRequest:
      type: object
      properties:
        name:
          type: string
          minLength: 1
          maxLength: 200
        method:
          type: integer
          maximum: 9007199254740991
          minimum: 1
          format: int64
          description: The method's id.
        method_version:
          type: integer
          maximum: 9007199254740991
          minimum: 1
          format: int64
          description: A version's number. The default is the latest that is not retired.
            A retired version gets 409.
        worklist:
          type: array
          items:
            $ref: '#/components/schemas/WorklistRowRequest'
          description: The rows, in the order of injection. In a form, send them as
            JSON text.
        start:
          type: boolean
          description: Whether to start at once. The default is true, unless only
            `worklist` is sent.
        simulated:
          type: boolean
          default: false
          description: Marks every page and report as simulated.
        material_kind:
          enum:
          - reference_material
          - spiked_matrix
          - administration
          - incubation
          type: string
          x-spec-enum-id: 4385a7fb1bcfa994
          description: The kind of reference material.
        material_source:
          type: string
          description: The reference material's supplier.
          maxLength: 200
        material_lot:
          type: string
          description: The reference material's lot.
          maxLength: 200
      required:
      - method
      - name
    ReplacementReply:
      title: ReplacementReply
      type: object
      properties:
        analytes:
          description: The analytes that are replaced. Empty means all.
          type: array
          items:
            type: string
        at:
          type: string
        by:
          type: string
        id:
          type: integer
        injection:
          type: integer
        reason:
          type: string
        replaces:
          type: integer
      required:
      - analytes
      - at
      - by
      - id
      - injection
      - reason
      - replaces
    ReplacementRequest:
      type: object
      properties:
        file:
          type: string
          format: binary
        reason:
          type: string
          description: Required if the earlier file could be read.
          maxLength: 4000
        seen:
          type: integer
          maximum: 9007199254740991
          minimum: 1
          format: int64
          description: The number of the last audit event that you know. If a later
            one affects this change, the reply is 409.
      required:
      - file
    ReportReply:
      title: ReportReply
      type: object
      properties:
        id:
          type: integer
        injection:
          description: Null in the report of the whole batch.
          anyOf:
          - type: integer
          - type: 'null'
        issued_at:
          type: string
        number:
          type: string
        sha256:
          description: The PDF's hash. It is empty until the PDF has been made.
          type: string
        state:
          enum:
          - current
          - superseded
          - under_amendment
        submission:
          type: integer
        version:
          type: integer
      required:
      - id
      - injection
      - issued_at
      - number
      - sha256
      - state
      - submission
      - version
    ResultDetail:
      title: ResultDetail
      type: object
      properties:
        analyte:
          type: string
        approved:
          description: Only an approved result is final. Any other is a draft.
          type: boolean
        batch:
          type: integer
        bounds_min:
          description: The peak's start and end.
          anyOf:
          - type: array
            minItems: 2
            maxItems: 2
            prefixItems:
            - type: number
            - type: number
            items: false
          - type: 'null'
        checks:
          type: array
          items:
            $ref: '#/components/schemas/Check'
        comments:
          type: array
          items:
            $ref: '#/components/schemas/CommentReply'
        criteria:
          type: string
        criteria_version:
          type: string
        departures:
          type: array
          items:
            $ref: '#/components/schemas/Departure'
        digest:
          description: SHA-256 of this revision, to which signatures are bound.
          type: string
        doubts:
          type: array
          items:
            $ref: '#/components/schemas/Doubt'
        drop_areas:
          description: For a fitted peak, the area that a drop would give for each
            ion.
          type: array
          items:
            anyOf:
            - type: number
            - type: 'null'
        drop_verdict:
          description: The verdict that drops would give, if it differs from that
            of the fit.
          enum:
          - identified
          - inconclusive
          - indicated
          - not_detected
          - not_identified
        file:
          type: string
        finding:
          description: Given only for a sample, if the analyte has levels. Report
            this, not the verdict.
          anyOf:
          - enum:
            - invalid
            - negative
            - positive
            - unconfirmed
          - type: 'null'
        finding_why:
          type: string
        id:
          type: integer
        injection:
          type: integer
        ions:
          type: array
          items:
            $ref: '#/components/schemas/IonFigures'
        isotopes:
          description: The isotope patterns. They need accurate mass and a formula.
          type: array
          items:
            $ref: '#/components/schemas/PatternFigures'
        library_searches:
          description: One search for each spectrum.
          type: array
          items:
            $ref: '#/components/schemas/SearchFigures'
        manual:
          description: True if the result depends on an analyst's correction.
          type: boolean
        name:
          type: string
        points:
          type: number
        quantity:
          description: Null if the analyte has no curve.
          anyOf:
          - $ref: '#/components/schemas/QuantityFigures'
          - type: 'null'
        reference_file:
          anyOf:
          - type: string
          - type: 'null'
        replaced:
          type: boolean
        replaced_by:
          description: The file of a reinjection that replaces this result, which
            then does not count.
          anyOf:
          - type: string
          - type: 'null'
        replaced_why:
          anyOf:
          - type: string
          - type: 'null'
        reported:
          description: The concentration as a report prints it; empty if there is
            none.
          type: string
        review:
          enum:
          - accepted
          - accepted_in_grid
          - accepted_together
          - flagged
          - open
          - returned
        revision:
          type: integer
        role:
          enum:
          - blank
          - negative_control
          - positive_control
          - reference
          - sample
          - wash
        rti:
          description: The RTi in the reference, and in the sample.
          type: array
          minItems: 2
          maxItems: 2
          prefixItems:
          - type: number
          - type: number
          items: false
        run:
          description: '`waived` means that a supervisor accepted a rejected run.'
          anyOf:
          - enum:
            - accepted
            - rejected
            - waived
          - type: 'null'
        sample_id:
          type: string
        signatures:
          description: The signatures in force. Empty while the result is in review.
          type: array
          items:
            $ref: '#/components/schemas/SignatureReply'
        simulated:
          type: boolean
        state:
          description: The stage of the sign-off.
          enum:
          - approved
          - in_review
          - submitted
        verdict:
          description: Null for references, internal standards and markers.
          anyOf:
          - enum:
            - identified
            - inconclusive
            - indicated
            - not_detected
            - not_identified
          - type: 'null'
        why:
          type: string
      required:
      - analyte
      - approved
      - batch
      - bounds_min
      - checks
      - comments
      - digest
      - doubts
      - file
      - finding
      - id
      - injection
      - ions
      - manual
      - name
      - quantity
      - reference_file
      - replaced
      - replaced_by
      - replaced_why
      - reported
      - review
      - revision
      - role
      - run
      - sample_id
      - signatures
      - simulated
      - state
      - verdict
    ResultReply:
      title: ResultReply
      type: object
      properties:
        analyte:
          type: string
        approved:
          description: Only an approved result is final. Any other is a draft.
          type: boolean
        batch:
          type: integer
        bounds_min:
          description: The peak's start and end.
          anyOf:
          - type: array
            minItems: 2
            maxItems: 2
            prefixItems:
            - type: number
            - type: number
            items: false
          - type: 'null'
        checks:
          type: array
          items:
            $ref: '#/components/schemas/Check'
        criteria:
          type: string
        criteria_version:
          type: string
        departures:
          type: array
          items:
            $ref: '#/components/schemas/Departure'
        digest:
          description: SHA-256 of this revision, to which signatures are bound.
          type: string
        doubts:
          type: array
          items:
            $ref: '#/components/schemas/Doubt'
        drop_areas:
          description: For a fitted peak, the area that a drop would give for each
            ion.
          type: array
          items:
            anyOf:
            - type: number
            - type: 'null'
        drop_verdict:
          description: The verdict that drops would give, if it differs from that
            of the fit.
          enum:
          - identified
          - inconclusive
          - indicated
          - not_detected
          - not_identified
        file:
          type: string
        finding:
          description: Given only for a sample, if the analyte has levels. Report
            this, not the verdict.
          anyOf:
          - enum:
            - invalid
            - negative
            - positive
            - unconfirmed
          - type: 'null'
        finding_why:
          type: string
        id:
          type: integer
        injection:
          type: integer
        ions:
          type: array
          items:
            $ref: '#/components/schemas/IonFigures'
        isotopes:
          description: The isotope patterns. They need accurate mass and a formula.
          type: array
          items:
            $ref: '#/components/schemas/PatternFigures'
        library_searches:
          description: One search for each spectrum.
          type: array
          items:
            $ref: '#/components/schemas/SearchFigures'
        manual:
          description: True if the result depends on an analyst's correction.
          type: boolean
        name:
          type: string
        points:
          type: number
        quantity:
          description: Null if the analyte has no curve.
          anyOf:
          - $ref: '#/components/schemas/QuantityFigures'
          - type: 'null'
        reference_file:
          anyOf:
          - type: string
          - type: 'null'
        replaced:
          type: boolean
        replaced_by:
          description: The file of a reinjection that replaces this result, which
            then does not count.
          anyOf:
          - type: string
          - type: 'null'
        replaced_why:
          anyOf:
          - type: string
          - type: 'null'
        reported:
          description: The concentration as a report prints it; empty if there is
            none.
          type: string
        review:
          enum:
          - accepted
          - accepted_in_grid
          - accepted_together
          - flagged
          - open
          - returned
        revision:
          type: integer
        role:
          enum:
          - blank
          - negative_control
          - positive_control
          - reference
          - sample
          - wash
        rti:
          description: The RTi in the reference, and in the sample.
          type: array
          minItems: 2
          maxItems: 2
          prefixItems:
          - type: number
          - type: number
          items: false
        run:
          description: '`waived` means that a supervisor accepted a rejected run.'
          anyOf:
          - enum:
            - accepted
            - rejected
            - waived
          - type: 'null'
        sample_id:
          type: string
        simulated:
          type: boolean
        state:
          description: The stage of the sign-off.
          enum:
          - approved
          - in_review
          - submitted
        verdict:
          description: Null for references, internal standards and markers.
          anyOf:
          - enum:
            - identified
            - inconclusive
            - indicated
            - not_detected
            - not_identified
          - type: 'null'
        why:
          type: string
      required:
      - analyte
      - approved
      - batch
      - bounds_min
      - checks
      - digest
      - doubts
      - file
      - finding
      - id
      - injection
      - ions
      - manual
      - name
      - quantity
      - reference_file
      - replaced
      - replaced_by
      - replaced_why
      - reported
      - review
      - revision
      - role
      - run
      - sample_id
      - simulated
      - state
      - verdict
      examples:
      - id: 5210
        batch: 12
        injection: 86
        sample_id: A-4471017
        replaced: false
        replaced_by: null
        replaced_why: null
        approved: true
        state: approved
        review: accepted
        revision: 1
        digest: 9c9c9c9c9c9c9c9c9c9c9c9c9c9c9c9c9c9c9c9c9c9c9c9c9c9c9c9c9c9c9c9c
        manual: false
        simulated: false
        file: urine_17.mzML
        name: Urine 17
        role: sample
        analyte: Amphetamine
        verdict: identified
        reference_file: reference.mzML
        ions:
        - precursor_mz: 136.1
          mz: 91.1
          rt_min: 3.42
          area: 41000
          height: 8020
          snr: 350
        - precursor_mz: 136.1
          mz: 119.1
          rt_min: 3.42
          area: 24600
          height: 4810
          snr: 210
        checks:
        - kind: ion_ratio
          clause: Table 1
          status: pass
          message: Ion ratio is within its window
          precursor_mz: 136.1
          mz: 119.1
          value: 60
          low: 52
          high: 72
        criteria: WADA TD2023IDCR
        bounds_min:
        - 3.31
        - 3.54
        doubts: []
        finding: positive
        finding_why: The analyte is identified at 412 ng/mL, which reaches the cut-off
          of 250 ng/mL.
        quantity:
          response: 1.6483
          concentration: 412.08
          unit: ng/mL
          range: within
          limits:
          - 50
          - 2000
          cutoff: 250
          recovery_percent: 94.2
        reported: 412 ng/mL
        run: accepted
    ReturnedResultReply:
      title: ReturnedResultReply
      type: object
      properties:
        comment:
          type: string
        result:
          type: integer
      required:
      - comment
      - result
    RevisionReply:
      title: RevisionReply
      type: object
      properties:
        at:
          type: string
        by:
          description: Who made the revision. Null if automatic processing made it.
          anyOf:
          - type: string
          - type: 'null'
        comment:
          type: string
        decision:
          description: What an analyst has changed.
          anyOf:
          - $ref: '#/components/schemas/Decision'
          - type: 'null'
        digest:
          type: string
        file_sha256:
          type: string
        finding:
          $ref: '#/components/schemas/Finding'
        kind:
          enum:
          - correction
          - processing
          - revert
        method:
          type: integer
        method_version:
          type: integer
        number:
          type: integer
        reason:
          type: string
        software_version:
          type: string
      required:
      - at
      - by
      - comment
      - decision
      - digest
      - file_sha256
      - finding
      - kind
      - method
      - method_version
      - number
      - reason
      - software_version
    Rulings:
      title: Rulings
      description: An analyst's decisions that can change the verdict, such as leaving
        out an ion or linking another result.
      type: object
      properties:
        left_out:
          type: array
          items:
            $ref: '#/components/schemas/LeftOut'
          default: []
        set_aside:
          type: array
          items:
            $ref: '#/components/schemas/SetAside'
          default: []
        base_ion:
          anyOf:
          - type: integer
          - type: 'null'
          default: null
        evidence:
          type: array
          items:
            $ref: '#/components/schemas/Evidence'
          default: []
        linked:
          type: array
          items:
            $ref: '#/components/schemas/Linked'
          default: []
      required: []
      additionalProperties: false
    RunCheck:
      title: RunCheck
      description: One check of a run's curve, QCs or blanks. The message names no
        injection, because every report prints it.
      type: object
      properties:
        kind:
          type: string
        clause:
          type: string
        status:
          enum:
          - fail
          - missing
          - not_evaluated
          - pass
          - warning
        message:
          type: string
        value:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        low:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        high:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        injection:
          anyOf:
          - type: integer
          - type: 'null'
          default: null
        level:
          type: string
          default: ''
        qcs:
          type: array
          items:
            type: integer
          default: []
      required:
      - kind
      - clause
      - status
      - message
      additionalProperties: false
    RunLimits:
      title: RunLimits
      description: The acceptance limits of the run. Each comes from the preset, unless
        the `Analyte` has a value of that name.
      type: object
      properties:
        calibrator_percent:
          type: number
        lowest_calibrator_percent:
          type: number
        calibrators_in_use_percent:
          type: number
        fewest_levels:
          type: integer
        qc_percent:
          type: number
        qcs_passing_percent:
          type: number
        qcs_passing_a_level_percent:
          type: number
        blank_warning_percent:
          type: number
        standard_low_percent:
          type: number
        standard_high_percent:
          type: number
        standard_lost_percent:
          type: number
      required:
      - calibrator_percent
      - lowest_calibrator_percent
      - calibrators_in_use_percent
      - fewest_levels
      - qc_percent
      - qcs_passing_percent
      - qcs_passing_a_level_percent
      - blank_warning_percent
      - standard_low_percent
      - standard_high_percent
      - standard_lost_percent
      additionalProperties: false
    SameSampleRequest:
      type: object
      properties:
        reason:
          type: string
          description: The reason, which the signers will see.
          maxLength: 4000
        seen:
          type: integer
          maximum: 9007199254740991
          minimum: 1
          format: int64
          description: The number of the last audit event that you know. If this sample
            has a later one, the reply is 409.
        sample:
          type: integer
          maximum: 9007199254740991
          minimum: 1
          format: int64
          description: The other sample's id.
      required:
      - sample
    SampleDetail:
      title: SampleDetail
      type: object
      properties:
        a_sample:
          description: For a B sample, the id of its A sample.
          anyOf:
          - type: integer
          - type: 'null'
        approved:
          description: The conclusions are final only if this is true.
          type: boolean
        b_sample:
          anyOf:
          - type: integer
          - type: 'null'
        batches:
          type: array
          items:
            type: integer
        conclusions:
          type: array
          items:
            $ref: '#/components/schemas/ExplainedConclusion'
        dispute:
          description: Any conflict with an approved result. A supervisor must resolve
            it.
          type: string
        id:
          description: Joined samples keep the lowest id. Their other ids lead to
            the same sample.
          type: integer
        injections:
          type: array
          items:
            $ref: '#/components/schemas/InjectionReply'
        name:
          type: string
        page_url:
          type: string
        replacements:
          type: array
          items:
            $ref: '#/components/schemas/ReplacementReply'
        same_id:
          description: Other samples with this `sample_id`. Join them if they are
            the same sample.
          type: array
          items:
            type: integer
        sample_id:
          description: The LIMS's own identifier. Empty for a single injection without
            one.
          type: string
        simulated:
          type: boolean
        state:
          description: '`outdated` means that every injection is approved, but nobody
            has signed these conclusions.'
          enum:
          - approved
          - in_review
          - outdated
          - submitted
      required:
      - a_sample
      - approved
      - b_sample
      - batches
      - conclusions
      - dispute
      - id
      - injections
      - name
      - page_url
      - replacements
      - same_id
      - sample_id
      - simulated
      - state
    SampleReply:
      title: SampleReply
      type: object
      properties:
        approved:
          description: The conclusions are final only if this is true.
          type: boolean
        batches:
          type: array
          items:
            type: integer
        conclusions:
          type: array
          items:
            $ref: '#/components/schemas/StatedConclusion'
        id:
          description: Joined samples keep the lowest id. Their other ids lead to
            the same sample.
          type: integer
        name:
          type: string
        page_url:
          type: string
        sample_id:
          description: The LIMS's own identifier. Empty for a single injection without
            one.
          type: string
        simulated:
          type: boolean
        state:
          description: '`outdated` means that every injection is approved, but nobody
            has signed these conclusions.'
          enum:
          - approved
          - in_review
          - outdated
          - submitted
      required:
      - approved
      - batches
      - conclusions
      - id
      - name
      - page_url
      - sample_id
      - simulated
      - state
    SearchFigures:
      title: SearchFigures
      type: object
      properties:
        hits:
          type: array
          items:
            $ref: '#/components/schemas/HitFigures'
        libraries:
          description: The number of spectra that were searched in each library.
          type: object
          additionalProperties:
            type: integer
        precursor_mz:
          description: Null for a full scan.
          anyOf:
          - type: number
          - type: 'null'
      required:
      - hits
      - libraries
      - precursor_mz
    SetAside:
      title: SetAside
      description: An ion of a spectrum whose trace shows that it does not belong
        to the peak.
      type: object
      properties:
        mz:
          type: number
        reason:
          type: string
        precursor_mz:
          anyOf:
          - type: number
          - type: 'null'
          default: null
      required:
      - mz
      - reason
      additionalProperties: false
    Settings:
      title: Settings
      description: |-
        The processing settings, which apply to the whole batch.

        A null value is chosen automatically, or taken from the data files if they state it.
      type: object
      properties:
        separation:
          anyOf:
          - enum:
            - gc
            - lc
            - uhplc
          - type: 'null'
          default: null
        ionization:
          anyOf:
          - enum:
            - apci
            - ci
            - ei
            - esi
          - type: 'null'
          default: null
        acquisition:
          anyOf:
          - enum:
            - full_scan
            - neutral_loss
            - precursor_scan
            - product_scan
            - sim
            - srm
          - type: 'null'
          default: null
        abundance:
          enum:
          - area
          - height
          - spectrum
          default: area
        noise:
          enum:
          - peak_to_peak
          - rms
          default: peak_to_peak
        smoothing_points:
          anyOf:
          - type: integer
          - type: 'null'
          default: null
        spectrum_scans:
          type: integer
          default: 3
        background_scans:
          type: integer
          default: 4
        unit_tolerance_da:
          type: number
          default: 0.5
        reference_rule:
          anyOf:
          - enum:
            - closest_signal
            - mean
            - nearest
          - type: 'null'
          default: null
        blank_limit_percent:
          type: number
          default: 10.0
        void_time_min:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        resolution:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        isolation_width:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        derivative:
          type: string
          default: ''
        dissociation:
          type: string
          default: ''
        approvers:
          type: integer
          default: 1
        fit_overlaps:
          type: boolean
          default: false
        cutoff_rule:
          enum:
          - above
          - reaches
          default: reaches
        qc_bracketing:
          type: boolean
          default: false
        open_positives_singly:
          type: boolean
          default: false
        spread_percent:
          type: number
          default: 20.0
        same_run_hours:
          type: number
          default: 72.0
        reporting_limit_from:
          enum:
          - analyte
          - weakest_reference
          default: analyte
        column:
          type: string
          default: ''
        column_polarity:
          anyOf:
          - enum:
            - mid_polar
            - nonpolar
            - polar
          - type: 'null'
          default: null
      required: []
      additionalProperties: false
    Signals:
      title: Signals
      type: object
      properties:
        reference:
          anyOf:
          - $ref: '#/components/schemas/InjectionSignals'
          - type: 'null'
        sample:
          description: The result's own injection, whatever its role.
          $ref: '#/components/schemas/InjectionSignals'
      required:
      - reference
      - sample
    SignatureReply:
      title: SignatureReply
      type: object
      properties:
        at:
          type: string
        digest:
          description: SHA-256 of what was signed.
          type: string
        meaning:
          enum:
          - approval
          - review
        name:
          type: string
        second_factor:
          type: boolean
      required:
      - at
      - digest
      - meaning
      - name
      - second_factor
    Spectrum:
      title: Spectrum
      description: 'The peak''s spectrum in one MS stage: the mean of several scans,
        minus the background.'
      type: object
      properties:
        peaks:
          type: array
          items:
            type: array
            minItems: 2
            maxItems: 2
            prefixItems:
            - type: number
            - type: number
            items: false
        precursor_mz:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        scan_range:
          anyOf:
          - type: array
            minItems: 2
            maxItems: 2
            prefixItems:
            - type: number
            - type: number
            items: false
          - type: 'null'
          default: null
        scans:
          type: array
          items:
            type: integer
          default: []
        background_scans:
          type: array
          items:
            type: integer
          default: []
        traced:
          anyOf:
          - type: array
            items:
              $ref: '#/components/schemas/TracedIon'
          - type: 'null'
          default: null
        survey:
          anyOf:
          - type: array
            items:
              type: array
              minItems: 2
              maxItems: 2
              prefixItems:
              - type: number
              - type: number
              items: false
          - type: 'null'
          default: null
      required:
      - peaks
      additionalProperties: false
    StandardReply:
      title: StandardReply
      type: object
      properties:
        edition:
          type: string
        id:
          type: string
        name:
          type: string
        parameters:
          description: The limits that a profile can change.
          type: array
          items:
            $ref: '#/components/schemas/Parameter'
        reading_version:
          description: The version of our interpretation. It rises with any change
            that can alter a verdict.
          type: integer
      required:
      - edition
      - id
      - name
      - parameters
      - reading_version
    StatedConclusion:
      title: StatedConclusion
      type: object
      properties:
        analyte:
          type: string
        concentration:
          description: The mean of the results in range. Null if there is none.
          anyOf:
          - type: number
          - type: 'null'
        conflict:
          description: True if the results disagree. The sample cannot then be submitted.
          type: boolean
        finding:
          description: Null if the analyte has no levels, or if there is a conflict.
          anyOf:
          - enum:
            - invalid
            - negative
            - positive
            - unconfirmed
          - type: 'null'
        range:
          anyOf:
          - enum:
            - above
            - below
            - within
          - type: 'null'
        unit:
          anyOf:
          - type: string
          - type: 'null'
        verdict:
          description: It is `inconclusive` while the injections' verdicts conflict.
          enum:
          - identified
          - inconclusive
          - indicated
          - not_detected
          - not_identified
      required:
      - analyte
      - concentration
      - conflict
      - finding
      - range
      - unit
      - verdict
    SubmissionReply:
      title: SubmissionReply
      type: object
      properties:
        approvals_needed:
          type: integer
        control_reasons:
          description: The reasons for approving despite a failed control.
          type: array
          items:
            $ref: '#/components/schemas/ControlReasonReply'
        decided_at:
          anyOf:
          - type: string
          - type: 'null'
        digest:
          type: string
        id:
          type: integer
        injections:
          type: array
          items:
            type: integer
        return_comment:
          type: string
        returned_results:
          type: array
          items:
            $ref: '#/components/schemas/ReturnedResultReply'
        signatures:
          type: array
          items:
            $ref: '#/components/schemas/SignatureReply'
        state:
          enum:
          - approved
          - pending
          - returned
        submitted_at:
          type: string
      required:
      - approvals_needed
      - control_reasons
      - decided_at
      - digest
      - id
      - injections
      - return_comment
      - returned_results
      - signatures
      - state
      - submitted_at
    TableAnalyte:
      title: TableAnalyte
      type: object
      properties:
        name:
          type: string
        molecular_weight:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        peptide:
          type: boolean
          default: false
        void_time_min:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        internal_standard:
          anyOf:
          - enum:
            - analogue
            - labelled
          - enum:
            - unspecified
          - type: 'null'
          default: null
        formula:
          anyOf:
          - type: string
          - type: 'null'
          default: null
        uniqueness_evidence:
          type: string
          default: ''
        no_more_ions:
          type: boolean
          default: false
        wide_isolation_required:
          type: boolean
          default: false
        authorised:
          type: boolean
          default: false
        reporting_limit:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        stored_rti:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        library_spectrum:
          anyOf:
          - $ref: '#/components/schemas/LibrarySpectrum'
          - type: 'null'
          default: null
        library_as_reference:
          type: boolean
          default: false
        overrides:
          type: object
          default: {}
      required:
      - name
      additionalProperties: false
    TableIon:
      title: TableIon
      description: One diagnostic ion in one injection. If it has no peak, give abundance
        0, S/N 0 and a null time.
      type: object
      properties:
        mz:
          type: number
        abundance:
          type: number
        snr:
          anyOf:
          - type: number
          - type: 'null'
        rt_min:
          anyOf:
          - type: number
          - type: 'null'
        precursor_mz:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        measured_mz:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        kind:
          anyOf:
          - enum:
            - adduct
            - fragment
            - isotope
            - molecular
          - type: 'null'
          default: null
        polarity:
          anyOf:
          - enum:
            - negative
            - positive
          - type: 'null'
          default: null
        collision_energy:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        theoretical_mz:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        acquisition:
          anyOf:
          - enum:
            - full_scan
            - neutral_loss
            - precursor_scan
            - product_scan
            - sim
            - srm
          - type: 'null'
          default: null
        spectrum_intensity:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        from_spectrum:
          type: boolean
          default: false
        absent:
          type: string
          default: ''
        points:
          anyOf:
          - type: integer
          - type: 'null'
          default: null
        isolation_width:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        resolution:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        truncated:
          type: boolean
          default: false
        saturated:
          type: boolean
          default: false
        quantifier:
          type: boolean
          default: false
        area:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        displaced:
          type: boolean
          default: false
        bounds_apart_min:
          anyOf:
          - type: number
          - type: 'null'
          default: null
      required:
      - mz
      - abundance
      - snr
      - rt_min
      additionalProperties: false
    TablePeak:
      title: TablePeak
      type: object
      properties:
        ions:
          type: array
          items:
            $ref: '#/components/schemas/TableIon'
        fwhm_min:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        internal_standard_rt_min:
          anyOf:
          - type: number
          - type: 'null'
          default: null
        spectrum:
          anyOf:
          - type: array
            items:
              type: array
              minItems: 2
              maxItems: 2
              prefixItems:
              - type: number
              - type: number
              items: false
          - type: 'null'
          default: null
        spectra:
          type: array
          items:
            $ref: '#/components/schemas/Spectrum'
          default: []
        markers:
          type: array
          items:
            $ref: '#/components/schemas/Marker'
          default: []
        isotopes:
          type: array
          items:
            $ref: '#/components/schemas/IsotopePattern'
          default: []
      required:
      - ions
      additionalProperties: false
    Technique:
      title: Technique
      type: object
      properties:
        separation:
          enum:
          - gc
          - lc
          - uhplc
        ionization:
          enum:
          - apci
          - ci
          - ei
          - esi
        acquisition:
          enum:
          - full_scan
          - neutral_loss
          - precursor_scan
          - product_scan
          - sim
          - srm
        accurate_mass:
          type: boolean
          default: false
        abundance:
          enum:
          - area
          - height
          - spectrum
          default: area
        derivative:
          type: string
          default: ''
        dissociation:
          type: string
          default: ''
        column:
          type: string
          default: ''
        column_polarity:
          anyOf:
          - enum:
            - mid_polar
            - nonpolar
            - polar
          - type: 'null'
          default: null
      required:
      - separation
      - ionization
      - acquisition
      additionalProperties: false
    TracedIon:
      title: TracedIon
      description: An ion of a spectrum, with the figures of its own chromatogram
        across the peak.
      type: object
      properties:
        mz:
          type: number
        intensity:
          type: number
        snr:
          anyOf:
          - type: number
          - type: 'null'
        points:
          type: integer
        correlation:
          type: number
        listed_for:
          type: string
          default: ''
      required:
      - mz
      - intensity
      - snr
      - points
      - correlation
      additionalProperties: false
    TrendReply:
      title: TrendReply
      type: object
      properties:
        fixed:
          description: True if a supervisor has fixed `mean` and `sd`.
          type: boolean
        mean:
          description: The fixed mean, or else the mean of the points that are not
            excluded.
          anyOf:
          - type: number
          - type: 'null'
        measure:
          type: string
        measures:
          description: All measures for which this analyte has values.
          type: array
          items:
            type: string
        points:
          description: In the order of time. A control without a value has no point.
          type: array
          items:
            $ref: '#/components/schemas/PointRow'
        rules:
          description: The Westgard rules that are switched on with the fixed limits.
          type: array
          items:
            type: string
        sd:
          description: The fixed SD, or else the sample SD of the same points as `mean`.
            It needs two points.
          anyOf:
          - type: number
          - type: 'null'
        unit:
          type: string
      required:
      - fixed
      - mean
      - measure
      - measures
      - points
      - rules
      - sd
      - unit
    VersionDetail:
      title: VersionDetail
      type: object
      properties:
        approved_at:
          anyOf:
          - type: string
          - type: 'null'
        approved_by:
          description: The signer's name. A retired version keeps it.
          anyOf:
          - type: string
          - type: 'null'
        created_at:
          type: string
        created_by:
          type: string
        definition:
          $ref: '#/components/schemas/Method'
        digest:
          description: SHA-256 of the definition as stored.
          type: string
        method:
          type: integer
        note:
          type: string
        notes:
          description: 'After an import: how the lists were read, such as their code
            page.'
          type: array
          items:
            type: string
        number:
          type: integer
        standard:
          type: string
        state:
          enum:
          - approved
          - retired
          - unapproved
      required:
      - approved_at
      - approved_by
      - created_at
      - created_by
      - definition
      - digest
      - method
      - note
      - number
      - standard
      - state
    VersionReply:
      title: VersionReply
      type: object
      properties:
        approved_at:
          anyOf:
          - type: string
          - type: 'null'
        approved_by:
          description: The signer's name. A retired version keeps it.
          anyOf:
          - type: string
          - type: 'null'
        created_at:
          type: string
        created_by:
          type: string
        digest:
          description: SHA-256 of the definition as stored.
          type: string
        method:
          type: integer
        note:
          type: string
        number:
          type: integer
        standard:
          type: string
        state:
          enum:
          - approved
          - retired
          - unapproved
      required:
      - approved_at
      - approved_by
      - created_at
      - created_by
      - digest
      - method
      - note
      - number
      - standard
      - state
    Waiver:
      title: Waiver
      description: A supervisor's acceptance of a rejected run. It ends if a further
        check of the run fails.
      type: object
      properties:
        reason:
          type: string
        faults:
          type: array
          items:
            type: array
            minItems: 3
            maxItems: 3
            prefixItems:
            - type: string
            - anyOf:
              - type: integer
              - type: 'null'
            - type: string
            items: false
      required:
      - reason
      - faults
      additionalProperties: false
    WithdrawnInjection:
      title: WithdrawnInjection
      type: object
      properties:
        file:
          type: string
        id:
          type: integer
        name:
          type: string
        reason:
          type: string
        sample_id:
          type: string
      required:
      - file
      - id
      - name
      - reason
      - sample_id
    WorklistRowRequest:
      type: object
      properties:
        file:
          type: string
          minLength: 1
          description: The name under which the file is, or will be, sent.
          maxLength: 255
        role:
          enum:
          - sample
          - reference
          - blank
          - negative_control
          - positive_control
          - wash
          type: string
          x-spec-enum-id: 42675811df7eb622
        name:
          type: string
          minLength: 1
          description: The injection's name; by default the file's.
          maxLength: 255
        sample_id:
          type: string
          description: The LIMS's own identifier.
          maxLength: 255
        level:
          type: string
          description: For a reference or positive control, the name of one of the
            method's levels.
          maxLength: 200
        dilution:
          type: number
          format: double
          description: It multiplies the concentration. The default is 1.
        cutoff_factor:
          type: number
          format: double
          description: It multiplies the sample's cut-offs.
        replaces:
          type: string
          description: For a reinjection, the `file` of the earlier row that it replaces.
            Both need the same `sample_id`.
          maxLength: 255
        replaces_reason:
          type: string
          description: Why it replaces that row.
          maxLength: 1000
      required:
      - file
      - role
  securitySchemes:
    token:
      type: http
      scheme: bearer
      description: An API token from the site's token page.
  responses:
    invalid:
      description: A value or a file cannot be used.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          example:
            type: about:blank
            title: Bad Request
            status: 400
            code: invalid
            detail: There is no method with the id 7.
            errors:
            - field: method
              message: There is no method with the id 7.
    unauthenticated:
      description: The token is missing, unknown, expired or revoked.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          example:
            type: about:blank
            title: Unauthorized
            status: 401
            code: unauthenticated
            detail: The token is missing, unknown, expired or revoked.
            errors: []
    forbidden:
      description: The token's scopes or its account's role do not allow this.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          example:
            type: about:blank
            title: Forbidden
            status: 403
            code: forbidden
            detail: The token's scopes or its account's role do not allow this.
            errors: []
    throttled:
      description: Too many requests. Retry-After gives the seconds to wait.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          example:
            type: about:blank
            title: Too Many Requests
            status: 429
            code: throttled
            detail: Too many requests. Retry-After gives the seconds to wait.
            errors: []
      headers:
        Retry-After:
          description: Seconds.
          required: true
          schema:
            type: integer
    server_error:
      description: The software failed. Search its log for the X-Request-ID.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          example:
            type: about:blank
            title: Internal Server Error
            status: 500
            code: server_error
            detail: The software failed. Search its log for the X-Request-ID.
            errors: []
    unavailable:
      description: The database or the file store cannot be reached.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          example:
            type: about:blank
            title: Service Unavailable
            status: 503
            code: unavailable
            detail: The database or the file store cannot be reached.
            errors: []
    conflict:
      description: The record's state does not allow this.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          example:
            type: about:blank
            title: Conflict
            status: 409
            code: conflict
            detail: The record's state does not allow this.
            errors: []
    length_required:
      description: Send the body with a Content-Length header.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          example:
            type: about:blank
            title: Length Required
            status: 411
            code: length_required
            detail: Send the body with a Content-Length header.
            errors: []
    too_large:
      description: The request is too large, or has too many files or values.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          example:
            type: about:blank
            title: Content Too Large
            status: 413
            code: too_large
            detail: The request is too large, or has too many files or values.
            errors: []
    unsupported_media_type:
      description: This address does not take that content type.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          example:
            type: about:blank
            title: Unsupported Media Type
            status: 415
            code: unsupported_media_type
            detail: This address does not take that content type.
            errors: []
    key_reused:
      description: The Idempotency-Key was used for a different request.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          example:
            type: about:blank
            title: Unprocessable Content
            status: 422
            code: key_reused
            detail: The Idempotency-Key was used for a different request.
            errors: []
    disk_full:
      description: The server's disk is full.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          example:
            type: about:blank
            title: Insufficient Storage
            status: 507
            code: disk_full
            detail: The server's disk is full.
            errors: []
    not_found:
      description: There is nothing at this address.
      content:
        application/problem+json:
          schema:
            $ref: '#/components/schemas/Problem'
          example:
            type: about:blank
            title: Not Found
            status: 404
            code: not_found
            detail: There is nothing at this address.
            errors: []
tags:
- name: Methods
- name: Batches
- name: Results
- name: Samples
- name: Sign-off
- name: Reports
- name: Feed
- name: Checks
webhooks:
  event:
    post:
      summary: Something happened to a batch, or to a sample's conclusions
      description: It is sent to each webhook that chose this event, with a Standard
        Webhooks signature.
      tags:
      - Feed
      parameters:
      - name: webhook-id
        in: header
        required: true
        schema:
          type: string
      - name: webhook-timestamp
        in: header
        required: true
        schema:
          type: string
      - name: webhook-signature
        in: header
        required: true
        schema:
          type: string
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Event'
      responses:
        2XX:
          description: The event was received. After any other answer, it is sent
            again later.
