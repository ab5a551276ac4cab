(** The objects of Appendix B and Theorem 4.1. *)
From PZRL Require Export base.Mdp.

Definition L_J (L_r L_p C alpha : R) : R := L_r + INR (m_star C alpha) * L_p / (2 * (1 - alpha)).
Definition L_J_weighted (L_r L_p C alpha kappa : R) : R := kappa * L_J L_r L_p C alpha.

(** sp(r), over all states and actions. *)
Definition reward_span {X A} (M : mdp X A) : R := span (fun sa => reward M (fst sa) (snd sa)).

Section Chains.
  Context {X : space}.
  Implicit Types (P : X -> functional X) (mu nu : functional X) (f r h : X -> R).

  Definition stationary P mu : Prop := forall f, observable f -> mu (fun s => P s f) = mu f.

  (** What sets a measure apart from a finitely additive one: monotone convergence. *)
  Definition countably_additive mu : Prop := forall f : nat -> X -> R,
    (forall n, observable (f n)) -> (forall n s, 0 <= f (S n) s <= f n s) ->
    (forall s, Un_cv (fun n => f n s) 0) -> Un_cv (fun n => mu (f n)) 0.

  (** The series for the relative value function as printed, and with its sign reversed. *)
  Definition printed_bias P mu r h : Prop := forall s, series (fun t => mu r - steps P t s r) (h s).
  Definition bias P mu r h : Prop := forall s, series (fun t => steps P t s r - mu r) (h s).

  (** The iterates of policy evaluation. *)
  Fixpoint evaluation P r (i : nat) (s : X) : R :=
    match i with O => 0 | S k => r s + P s (evaluation P r k) end.

  (** The integral of a non-negative function that need not be bounded. *)
  Definition capped f (b : R) : X -> R := fun s => Rmin (f s) b.
  Definition measurable f : Prop := forall b, observable (capped f b).
  Definition integrable nu f : Prop := measurable f /\ exists c, forall b, nu (capped f b) <= c.
  Definition integral nu f : R := sup (fun v => exists b, v = nu (capped f b)).

  (** mu <= kappa nu. *)
  Definition dominated mu (kappa : R) nu : Prop :=
    forall f, observable f -> (forall s, 0 <= f s) -> mu f <= kappa * nu f.

  (** How far apart two policies act in each state. Its integral is the weighted distance. *)
  Definition apart {A} (rho_A : A -> A -> R) (phi psi : X -> A) : X -> R :=
    fun s => rho_A (phi s) (psi s).
End Chains.
