(** Lemma I.1, applied to two tosses of a coin. *)
From PZRL Require Import probability.Filtrations probability.Azuma probability.TwoCoins.

(** The chance of winning both tosses is 1/4, and the lemma puts it below 1/e. *)
Theorem a_quarter_is_below_one_over_e : 1 / 4 <= exp (- 1).
Proof.
  destruct a_martingale as (law & known & differences & small & <-).
  replace (- 1) with (- 2 ^ 2 / (2 * INR 2 * 1 ^ 2)) by (simpl; field).
  apply (azuma_hoeffding _ _ seen); auto. lra.
Qed.
