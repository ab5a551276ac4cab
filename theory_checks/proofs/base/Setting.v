(** Markov chains on a general state space, without measure theory.

    A law is given by the means that it assigns to bounded measurable functions. The proofs use
    only the properties listed here, which every measurable space and probability measure has. *)
From PZRL Require Export base.Numbers.

(** A set of states, and its bounded measurable functions, which we call observable. *)
Record space := {
  state :> Type;
  observable : (state -> R) -> Prop;
  some_state : inhabited state;
  observable_bounded : forall f, observable f -> exists b, forall s, Rabs (f s) <= b;
  observable_const : forall c, observable (fun _ => c);
  observable_add : forall f g, observable f -> observable g -> observable (fun s => f s + g s);
  observable_scale : forall c f, observable f -> observable (fun s => c * f s);
  observable_limit : forall f,
    (forall e, 0 < e -> exists g, observable g /\ forall s, Rabs (f s - g s) <= e) -> observable f
}.
Arguments observable {_} f.

Definition functional (X : space) := (X -> R) -> R.

(** [mu f] is the integral of f under a probability measure. *)
Record is_law {X : space} (mu : functional X) : Prop := {
  law_const : forall c, mu (fun _ => c) = c;
  law_add : forall f g, observable f -> observable g -> mu (fun s => f s + g s) = mu f + mu g;
  law_scale : forall c f, observable f -> mu (fun s => c * f s) = c * mu f;
  law_positive : forall f, observable f -> (forall s, 0 <= f s) -> 0 <= mu f
}.

(** [P s] is the law of the next state, from s. *)
Record is_kernel {X : space} (P : X -> functional X) : Prop := {
  kernel_law : forall s, is_law (P s);
  kernel_observable : forall f, observable f -> observable (fun s => P s f)
}.

(** [steps P t s] is the law of the state after t steps from s. *)
Fixpoint steps {X : space} (P : X -> functional X) (t : nat) (s : X) : functional X :=
  fun f => match t with O => f s | S k => P s (fun s' => steps P k s' f) end.

(** The law of the state after t steps, if the first state has the law mu. *)
Definition after {X : space} (P : X -> functional X) (t : nat) (mu : functional X) : functional X :=
  fun f => mu (fun s => steps P t s f).

(** sup f - inf f. *)
Definition span {T : Type} (f : T -> R) : R := sup (fun d => exists x y, d = f x - f y).

(** The total variation norm of mu - nu: the L1 distance, which lies in [0, 2]. *)
Definition tv {X : space} (mu nu : functional X) : R :=
  sup (fun d => exists f, observable f /\ (forall s, Rabs (f s) <= 1) /\ d = mu f - nu f).

(** Assumption 2.2 for one chain. That mu is stationary, and unique, follows. *)
Record ergodic {X : space} (P : X -> functional X) (mu : functional X) (C alpha : R) : Prop := {
  ergodic_kernel : is_kernel P;
  ergodic_law : is_law mu;
  ergodic_C : 0 < C;
  ergodic_alpha : 0 < alpha < 1;
  ergodic_rate : forall s t, tv (steps P t s) mu <= C * alpha ^ t
}.

Definition m_star (C alpha : R) : nat := S (ceil_log C alpha).

(** From the state s, the expected reward per step tends to J. *)
Definition has_gain {X : space} (P : X -> functional X) (r : X -> R) (s : X) (J : R) : Prop :=
  Un_cv (fun T => sum T (fun t => steps P t s r) / INR T) J.

(** Poisson's equation. *)
Definition poisson {X : space} (P : X -> functional X) (r : X -> R) (J : R) (h : X -> R) : Prop :=
  forall s, J + h s = r s + P s h.
