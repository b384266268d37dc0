"""A module for each subject."""

from confirm_app.models.audit import AuditEvent
from confirm_app.models.batch import Attachment, Batch, Injection, StoredDetection
from confirm_app.models.feed import FeedEntry
from confirm_app.models.idempotency import FormAnswer, IdempotencyKey
from confirm_app.models.job import Heartbeat, Job
from confirm_app.models.library import Library, LibraryEntry, LibraryImport, LibraryIndex
from confirm_app.models.marker_set import MarkerSet
from confirm_app.models.method import Method, MethodApproval, MethodVersion
from confirm_app.models.method_draft import MethodDraft, MethodProposal
from confirm_app.models.notification import Notification
from confirm_app.models.policy import SitePolicy
from confirm_app.models.profile import Profile, ProfileVersion
from confirm_app.models.report import Issuance, Report
from confirm_app.models.result import Change, Comment, Result, Revision
from confirm_app.models.rti import RtiScale, RtiValue
from confirm_app.models.sample import Reinjection, Sample, SampleFile, SamplePair, Settlement
from confirm_app.models.scan_store import ScanStore
from confirm_app.models.seal import Seal
from confirm_app.models.share import Share
from confirm_app.models.signoff import Amendment, Signature, Submission
from confirm_app.models.token import ApiToken, Scope
from confirm_app.models.trend import PointExclusion, TrendFigures, TrendLimits
from confirm_app.models.user import Role, User
from confirm_app.models.validation import ValidationReport
from confirm_app.models.vendor_file import VendorFile
from confirm_app.models.verification import Verification
from confirm_app.models.watch import WatchedFolder
from confirm_app.models.webhook import Delivery, DeliveryAttempt, Webhook
