      SUM = 0.
      DO 1 I = 1, 1000
    1 SUM = SUM + 0.1
      WRITE (6,2) SUM
    2 FORMAT (F12.7)
      END
