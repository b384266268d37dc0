"""The account pages' forms. They check the shape of what was typed; the actions hold the rules."""

from typing import Any

from django import forms
from django.conf import settings
from django.db.models import QuerySet
from django.http import HttpRequest, QueryDict

from confirm_app.actions.tokens import DEFAULT_DAYS, LONGEST_DAYS
from confirm_app.models import Role, Scope, User
from confirm_app.views.seen import SeenForm


def _password(label: str, autocomplete: str, help_text: str = "") -> forms.CharField:
    widget = forms.PasswordInput({"autocomplete": autocomplete})
    return forms.CharField(label=label, strip=False, max_length=1000, widget=widget, help_text=help_text)


def _username(**attrs: Any) -> forms.CharField:
    widget = forms.TextInput({"autocomplete": "username", "autocapitalize": "none", "spellcheck": "false", **attrs})
    return forms.CharField(label="User name", max_length=150, widget=widget)


def _code(**attrs: Any) -> forms.CharField:
    widget = forms.TextInput({"autocomplete": "one-time-code", "inputmode": "numeric", **attrs})
    return forms.CharField(label="Code from your authenticator app", max_length=20, widget=widget)


class LoginForm(forms.Form):
    username = _username(autofocus=True)
    password = _password("Password", "current-password")


class CodeForm(forms.Form):
    code = _code(autofocus=True)


class NewPasswordForm(forms.Form):
    new_password = _password(
        "New password",
        "new-password",
        f"At least {settings.PASSWORD_LENGTH} characters. A few unrelated words make a good password.",
    )
    repeated = _password("The same again", "new-password")

    def clean_repeated(self) -> str:
        if self.cleaned_data["repeated"] != self.cleaned_data.get("new_password"):
            raise forms.ValidationError("The two passwords differ.")
        return self.cleaned_data["repeated"]


class IdentityForm(forms.Form):
    """Asks for the password, and for a code where `with_code` is set."""

    password = _password("Current password", "current-password")
    code = _code()

    def __init__(self, *args: Any, with_code: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not with_code:
            del self.fields["code"]


class ChangePasswordForm(NewPasswordForm, IdentityForm):
    pass


class PersonForm(forms.Form):
    full_name = forms.CharField(max_length=150, required=False, help_text="As signatures and reports show it.")
    email = forms.EmailField(max_length=254, required=False, help_text="For notifications. Optional.")


class FirstAdminForm(NewPasswordForm, PersonForm):
    username = _username(autofocus=True)
    field_order = ["username"]


class NewUserForm(PersonForm):
    username = _username(autocomplete="off")
    role = forms.ChoiceField(choices=Role.choices)
    field_order = ["username"]


class ChangeUserForm(PersonForm, SeenForm):
    role = forms.ChoiceField(choices=Role.choices)
    why = forms.CharField(label="Reason for the change", max_length=1000)


class TokenForm(forms.Form):
    name = forms.CharField(
        max_length=100, help_text="The program that will use the token. The audit trail shows this name."
    )
    user = forms.ModelChoiceField(User.objects.none(), label="Acts as", empty_label=None)
    scopes = forms.MultipleChoiceField(
        choices=Scope.choices,
        initial=[Scope.READ],
        widget=forms.CheckboxSelectMultiple,
        help_text=(
            "The scope Read allows fetching results and reports. The scope Submit allows sending methods and batches."
        ),
    )
    days = forms.IntegerField(label="Days until it expires", initial=DEFAULT_DAYS, min_value=1, max_value=LONGEST_DAYS)

    def __init__(self, *args: Any, holders: QuerySet[User], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["user"].queryset = holders  # type: ignore[attr-defined]


def posted(request: HttpRequest) -> QueryDict | None:
    """The data to bind a form to: none unless it was posted."""
    return request.POST if request.method == "POST" else None
