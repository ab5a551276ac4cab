(** A trace of docs/traces.md as data, and the path that it describes. Its numbers are exact. *)
From Coq Require Export ZArith QArith Qabs Qreals.
From PZRL Require Export model_free.Algorithm.
Export ListNotations.
#[global] Close Scope Q_scope.

(** n / d. Coq reads long numbers much faster as strings of digits. *)
Definition ratio (n d : Number.uint) : Q := Qmake (Z.of_num_uint n) (Z.to_pos (Z.of_num_uint d)).
Delimit Scope hex_uint_scope with digits.
Arguments ratio (n d)%digits.

(** Policies are numbered from 0. [reward_under i s] is r(s, phi_i(s)), and [separation] is rho. *)
Record world := {
  State : Type;
  class_size : positive;
  reward_under : N -> State -> Q;
  separation : N -> N -> Q }.

Definition numbered (W : world) : Type := {i : N | (i <? Npos (class_size W))%N = true}.
Definition position {W} (phi : numbered W) : N := proj1_sig phi.
Definition policy_no W i (in_class : (i <? Npos (class_size W))%N = true) : numbered W :=
  exist _ i in_class.
Definition policy_0 {W} : numbered W := policy_no W 0 eq_refl.

Definition world_metric {W} (psi phi : numbered W) : R :=
  Q2R (separation W (position psi) (position phi)).

(** An episode's line. It may report the policy's diameter and, if that is finite, its index. *)
Record episode_line (W : world) := {
  chosen : numbered W;
  lasting : N;
  reported_diameter : option Q;
  reported_index : option Q }.
Arguments chosen {W}. Arguments lasting {W}.
Arguments reported_diameter {W}. Arguments reported_index {W}.

(** The lines of one time. The two vectors are hints for PZRL-MB's iterations after this step.
    A wrong hint can get a right trace refused, but never a wrong one accepted. *)
Record moment (W : world) := {
  activated : list (numbered W);
  begun : option (episode_line W);
  reached : State W;
  diameter_hint : list Q;
  index_hint : list Q }.
Arguments activated {W}. Arguments begun {W}. Arguments reached {W}.
Arguments diameter_hint {W}. Arguments index_hint {W}.

Record trace (W : world) := { origin : State W; moments : list (moment W) }.
Arguments origin {W}. Arguments moments {W}.

Section Path.
  Context {W : world} (tr : trace W).

  Definition moment_at (t : nat) : moment W :=
    nth t (moments tr) (Build_moment W [] None (origin tr) [] []).

  (** s_t. *)
  Definition state_in (t : nat) : State W :=
    match t with O => origin tr | S u => reached (moment_at u) end.

  (** phi_t is the policy of the latest episode. *)
  Fixpoint policy_at (t : nat) : numbered W :=
    match begun (moment_at t), t with
    | Some e, _ => chosen e
    | None, O => policy_0
    | None, S u => policy_at u
    end.

  (** The policies activated up to time t, the latest first. *)
  Fixpoint active_at (t : nat) : list (numbered W) :=
    rev_append (activated (moment_at t)) (match t with O => [] | S u => active_at u end).
End Path.

(** The rules of `pzrl verify`. [SettingRule] refuses a negative constant or a stray state. *)
Inductive rule :=
  UpdateRule | ActivationRule | CoveringRule | ChoiceRule | EpisodeLengthRule
| DiameterRule | IndexRule | SettingRule | EndRule.

(** [Refused t r]: the rule r is the first that could not be confirmed, at time t. *)
Inductive verdict := Accepted | Refused (t : N) (r : rule).
