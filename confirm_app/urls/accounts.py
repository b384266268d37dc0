from django.urls import path

from confirm_app.views.accounts import login, own, tokens, users

urlpatterns = [
    path("accounts/login/", login.login, name="login"),
    path("accounts/login/code/", login.login_code, name="login_code"),
    path("accounts/logout/", login.logout, name="logout"),
    path("accounts/session/", login.session, name="session"),
    path("accounts/setup/<str:key>/", login.first_admin, name="first_admin"),
    path("accounts/password/<int:user_id>/<str:key>/", login.set_password, name="set_password"),
    path("accounts/me/", own.account, name="account"),
    path("accounts/me/second-factor/", own.second_factor, name="second_factor"),
    path("notifications/", own.notification_list, name="notification_list"),
    path("notifications/<int:notification_id>/", own.notification_open, name="notification_open"),
    path("tokens/", tokens.token_list, name="token_list"),
    path("tokens/<int:token_id>/revoke/", tokens.token_revoke, name="token_revoke"),
    path("users/", users.user_list, name="user_list"),
    path("users/<int:user_id>/", users.user_detail, name="user_detail"),
    path("users/<int:user_id>/deactivate/", users.set_active, {"active": False}, name="user_deactivate"),
    path("users/<int:user_id>/reactivate/", users.set_active, {"active": True}, name="user_reactivate"),
    path("users/<int:user_id>/unlock/", users.unlock, name="user_unlock"),
    path("users/<int:user_id>/password-link/", users.reset_password, name="user_reset_password"),
    path("users/<int:user_id>/second-factor/", users.reset_second_factor, name="user_reset_second_factor"),
]
