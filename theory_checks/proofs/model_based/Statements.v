(** What is proved of Appendix A, for any policy and any time. Each limit is shown to exist. *)
From PZRL Require Export model_based.Definitions model_based.Constants.

(** A point of the unit cube is a list of coordinates. *)
Definition in_cube (x : list R) : Prop := Forall (fun t => 0 <= t <= 1) x.

Definition slope_at_most (c : R) (g : R -> R) : Prop :=
  (forall t, 0 <= t <= 1 -> continuity_pt g t) /\
  (forall t, 0 < t < 1 -> exists slope, derivable_pt_lim g t slope /\ Rabs slope <= c).

(** On the cube of dimension d, every partial derivative of F is at most c in size. *)
Definition derivatives_at_most (d : nat) (c : R) (F : list R -> R) : Prop :=
  forall before after, in_cube before -> in_cube after -> S (length before + length after) = d ->
    exists g, slope_at_most c g /\ forall t, 0 <= t <= 1 -> F (before ++ t :: after) = g t.

Section Hypotheses.
  Context {X : space} {A : Type} (M : mdp X A) (phi : X -> A) (mu : functional X).
  Context (m : model X) (k : constants).

  (** Assumption 2.2 and the event G^(Model). *)
  Definition on_model_event : Prop :=
    ergodic_policy M phi mu (C_erg k) (alpha k) /\ model_event m (chain M phi).

  (** The diameter of a cell, the policy's Lipschitz constant, and Assumption 2.1 (i).
      They are needed only between states of one fine cell. *)
  Definition lipschitz_in_cells (rho_S : X -> X -> R) (rho_A : A -> A -> R) : Prop :=
    0 <= L_r k /\ 0 <= L_phi k /\ forall s s', fine_of m s = fine_of m s' ->
      rho_S s s' <= cell_diam m (fine_of m s) /\
      rho_A (phi s) (phi s') <= L_phi k * rho_S s s' /\
      forall a a', Rabs (reward M s a - reward M s' a') <= L_r k * (rho_S s s' + rho_A a a').

  (** The unit cube, with Lebesgue measure lambda and dyadic cells, and what is assumed on it. *)
  Record on_the_cube (lambda : functional X) : Prop := {
    signs : 0 <= L_r k /\ 0 <= L_p k /\ 0 <= C_p k /\ 0 <= L_phi k /\ 0 < kappa' k /\ (1 <= d_S k)%nat;
    lebesgue : is_law lambda;
    cell_volume : forall z,
      lambda (fun s => indicator (owner m (fine_of m s) = owner m z)) = cell_diam m z ^ d_S k;
    assumption_4_3 : exists point : X -> list R,
      (forall x, in_cube (point x) /\ length (point x) = d_S k) /\
      forall s, exists density, derivatives_at_most (d_S k) (C_p k) density /\
        forall f, observable f -> let weighed := fun x => density (point x) * f x in
          observable weighed /\ chain M phi s f = lambda weighed;
    assumption_4_4 : forall f, observable f -> (forall s, 0 <= f s) -> kappa' k * lambda f <= mu f;
    (** Beyond level 0 an active cell has N_min visits or more, and at most the radius of
        Section 3.2. *)
    activation_rule : exists log_term, 0 < log_term /\ forall z, level m (owner m z) <> O ->
      exists N, N_min k log_term (cell_diam m z) <= INR N /\ radius m (owner m z) <= eta k log_term (cell_diam m z) N
  }.

  Definition r_tilde : Fine m -> R := optimistic_reward m (earned M phi) (L_phi k) (L_r k).
  Definition r_clipped : Fine m -> R := fun z => Rmin (r_tilde z) 1.
End Hypotheses.

(** The first half of Lemma A.4 and Corollary A.5. *)
Definition limits_exist : Prop := forall X (m : model X) w, exists g, has_limit m w g.

(** For a ball in the sup metric, and for one in the metric weighted by nu. *)
Definition A_6 : Prop := forall X A (M : mdp X A) phi mu m k rho_S rho_A,
  on_model_event M phi mu m k -> lipschitz_in_cells M phi m k rho_S rho_A ->
  is_metric rho_A -> lipschitz_transition M rho_A (L_p k) -> lipschitz_reward M rho_A (L_r k) ->
  forall w, w = r_tilde M phi m k \/ w = r_clipped M phi m k ->
  exists g, has_limit m w g /\
    forall phi' mu', ergodic_policy M phi' mu' (C_erg k) (alpha k) ->
      exists J', (forall s, has_gain (chain M phi') (earned M phi') s J') /\
        let rho := apart rho_A phi' phi in
        ((forall s, rho s <= diam_b m mu) ->
         J' <= g + L_J (L_r k) (L_p k) (C_erg k) (alpha k) * diam_b m mu) /\
        (forall nu kappa, is_law nu -> 0 < kappa -> dominated mu' kappa nu -> dominated mu kappa nu ->
         integrable nu rho -> integral nu rho <= diam_b m mu ->
         J' <= g + L_J_weighted (L_r k) (L_p k) (C_erg k) (alpha k) kappa * diam_b m mu).

Definition A_9 : Prop := forall X A (M : mdp X A) phi mu m k,
  on_model_event M phi mu m k -> exists g, has_limit m (cell_diam m) g /\ diam_b m mu <= g.

Definition A_7_corrected : Prop := forall X A (M : mdp X A) phi mu m k lambda i,
  on_model_event M phi mu m k -> on_the_cube M phi mu m k lambda ->
  (forall w, span (iterate m w i) <= span w * C_V k / 2) /\
  span (iterate m (r_clipped M phi m k) i) <= C_V k /\
  span (iterate m (r_tilde M phi m k) i) <= C_V_unclipped k.

Definition A_10 : Prop := forall X A (M : mdp X A) phi mu m k lambda i,
  on_model_event M phi mu m k -> on_the_cube M phi mu m k lambda ->
  span (iterate m (cell_diam m) i) <= C_V k.

(** The index is g + L_J diam_b; that term is left out on both sides. *)
Definition A_8_corrected : Prop := forall X A (M : mdp X A) phi mu m k lambda rho_S rho_A,
  on_model_event M phi mu m k -> on_the_cube M phi mu m k lambda ->
  lipschitz_in_cells M phi m k rho_S rho_A ->
  exists J, (forall s, has_gain (chain M phi) (earned M phi) s J) /\
    (exists g, has_limit m (r_clipped M phi m k) g /\ g <= J + C_ub k * diam_b m mu) /\
    (exists g, has_limit m (r_tilde M phi m k) g /\ g <= J + C_ub_unclipped k * diam_b m mu).

Definition A_11 : Prop := forall X A (M : mdp X A) phi mu m k lambda,
  on_model_event M phi mu m k -> on_the_cube M phi mu m k lambda ->
  exists g, has_limit m (cell_diam m) g /\ g <= c_diam k * diam_b m mu.

Definition diameter_sandwich : Prop := forall X A (M : mdp X A) phi mu m k lambda,
  on_model_event M phi mu m k -> on_the_cube M phi mu m k lambda ->
  exists g, has_limit m (cell_diam m) g /\ diam_b m mu / c_diam k <= g / c_diam k <= diam_b m mu.
